// What each driver is handed.

import { h } from "../lib/dom.js";
import { joined } from "../lib/format.js";
import { badge, table } from "../lib/widgets.js";
import { pumpOf } from "./orders.js";
import { siteDetails } from "./site.js";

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
const PUMP_HEADINGS = ["On site", "Order", "Volume#", "Pour", "Leaves"];

export function runSheets(day) {
  const working = day.trucks.filter((truck) => truck.trips.length);
  if (!working.length) return h("p.empty", {}, "No truck has a trip.");
  return h(
    "div.run-sheets",
    {},
    working.map((truck) => truckSheet(day, truck)),
    day.pumps.filter(({ jobs }) => jobs.length).map((pump) => pumpSheet(day, pump)),
  );
}

function truckSheet({ clock, volume, placeName }, truck) {
  const row = (trip) => [
    h("b", {}, clock.time(trip.load_start)),
    trip.plant.name,
    orderCell(trip, pumpOf(trip.order)),
    `${trip.sequence} of ${trip.order.trips.length}`,
    trip.order.asked.mix,
    volume(trip.volume),
    clock.time(trip.arrive),
    clock.span(trip.pour_start, trip.pour_end),
    placeName(trip.return_to),
    clock.time(trip.return_at),
  ];
  const breakRow = ({ start, end, place }) => [
    h("b", {}, clock.time(start)),
    h("i", {}, `Break until ${clock.time(end)} at ${placeName(place)}`),
  ];
  const timed = [
    ...truck.trips.map((trip) => [trip.load_start, row(trip)]),
    ...truck.segments
      .filter(({ kind }) => kind === "break")
      .map((each) => [each.start, breakRow(each)]),
  ];
  const rows = timed.sort(([a], [b]) => a - b).map(([, cells]) => cells);
  return h(
    "section.run-sheet.of-truck",
    {},
    heading(joined(`Truck ${truck.id}`, truck.asked.driver), truck, clock),
    table(HEADINGS, rows),
    sites(truck.trips),
  );
}

function pumpSheet({ clock, volume }, pump) {
  const row = (job) => {
    const { trips } = job.order;
    return [
      h("b", {}, clock.time(job.arrive)),
      orderCell(job),
      volume(trips.reduce((sum, trip) => sum + trip.volume, 0)),
      trips.length > 0 && clock.span(trips[0].pour_start, trips.at(-1).pour_end),
      clock.time(job.leave),
    ];
  };
  return h(
    "section.run-sheet",
    {},
    heading(`Pump ${pump.id}`, pump, clock),
    table(PUMP_HEADINGS, pump.jobs.map(row)),
    sites(pump.jobs),
  );
}

function heading(title, vehicle, clock) {
  const [callIn, finish] = [vehicle.call_in, vehicle.finish].map((time) =>
    clock.time(Date.parse(time)),
  );
  return h("h3", {}, title, h("span.muted", {}, `Call in ${callIn} · finish ${finish}`));
}

function orderCell({ order, tentative }, remark) {
  return [joined(order.name, remark), tentative && [" ", badge("info", "phone", "Tentative")]];
}

/** Each site once, however many loads go to it. */
function sites(visits) {
  return [...new Set(visits.map(({ order }) => order))].map((order) => {
    const details = siteDetails(order);
    return details && h("div.site", {}, h("b", {}, order.name), details);
  });
}
