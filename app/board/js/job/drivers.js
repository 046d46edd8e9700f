// Each driver's hours, and what is carried in them.

import { MINUTE } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { figure, hours, unitOf } from "../lib/format.js";
import { table } from "../lib/widgets.js";

const sum = (items, amountOf) => items.reduce((total, item) => total + amountOf(item), 0);

export function driverTable(day) {
  const { clock } = day;
  const working = day.trucks.filter((truck) => truck.trips.length);
  if (!working.length) return h("p.empty", {}, "No truck has a trip.");
  const headings = [
    ...["Truck", "Driver", "Call in", "Finish", "Breaks"],
    ...[
      "Shift (h)#",
      "Paid (h)#",
      "Overtime (h)#",
      "Loads#",
      "Volume#",
      `${unitOf(day.problem)}/h#`,
    ],
  ];
  const row = (truck) => [
    h("b", {}, truck.id),
    truck.asked.driver,
    ...[truck.call_in, truck.finish].map((time) => clock.time(Date.parse(time))),
    truck.segments
      .filter(({ kind }) => kind === "break")
      .map(({ start, end }) => clock.span(start, end))
      .join(", "),
    ...amounts(day, [truck]),
  ];
  const all = ["All", "", "", "", "", ...amounts(day, working)];
  return h("div.drivers", {}, table(headings, [...working.map(row), all]));
}

function amounts(day, trucks) {
  const shift = sum(trucks, (each) => Date.parse(each.finish) - Date.parse(each.call_in)) / MINUTE;
  const trips = trucks.flatMap((truck) => truck.trips);
  const volume = sum(trips, (trip) => trip.volume);
  // A truck with no work rules has no paid time.
  const pay = ["paid_minutes", "overtime_minutes"].map((key) =>
    sum(trucks, (each) => each[key] ?? 0),
  );
  return [
    hours(shift),
    ...pay.map((total) => (total ? hours(total) : "–")),
    figure(trips.length),
    day.volume(volume),
    figure((60 * volume) / shift, 2),
  ];
}
