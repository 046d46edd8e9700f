// What each driver is handed.

import { h } from "../lib/dom.js";
import { table } from "../lib/widgets.js";

const HEADINGS = [
  "Load at",
  "Plant",
  "Order",
  "Load",
  "Mix",
  "Volume#",
  "On site",
  "Pour",
  "Then to",
  "Back at",
];

export function runSheets(day) {
  const working = day.trucks.filter((truck) => truck.trips.length);
  if (!working.length) return h("p.empty", {}, "No truck has a trip.");
  return h(
    "div.run-sheets",
    {},
    working.map((truck) => sheet(day, truck)),
  );
}

function sheet({ clock, volume, placeName }, truck) {
  const [callIn, finish] = [truck.call_in, truck.finish].map((time) =>
    clock.time(Date.parse(time)),
  );
  const row = (trip) => [
    h("b", {}, clock.time(trip.load_start)),
    trip.plant.name,
    trip.order.name,
    `${trip.sequence} of ${trip.order.trips.length}`,
    trip.order.asked.mix,
    volume(trip.volume),
    clock.time(trip.arrive),
    clock.span(trip.pour_start, trip.pour_end),
    placeName(trip.return_to),
    clock.time(trip.return_at),
  ];
  return h(
    "section.run-sheet",
    {},
    h("h3", {}, `Truck ${truck.id}`, h("span.muted", {}, `Call in ${callIn} · finish ${finish}`)),
    table(HEADINGS, truck.trips.map(row)),
  );
}
