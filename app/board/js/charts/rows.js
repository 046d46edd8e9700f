// The three ways to lay a day out in rows. A row is `{title, note, lanes, marks}`, and may have a
// `remark` or an `order`. A lane is a list of bars that do not overlap, and a bar is one trip.

import { count, joined } from "../lib/format.js";

/** The share of the day that a truck's name takes up before its bar. */
const LABEL_SHARE = 0.04;

const bar = (trip, segments, label) => ({
  trip,
  segments,
  label,
  start: segments[0]?.start ?? trip.load_start,
  end: segments.at(-1)?.end ?? trip.load_start,
});

const mark = (kind, start, end) => ({ kind, start, end });

function truckRows(day) {
  const isSpare = (truck) => !truck.trips.length;
  const spareLast = day.trucks.toSorted((a, b) => isSpare(a) - isSpare(b));
  return spareLast.map((truck) => ({
    title: truck.id,
    note: day.volume(truck.asked.capacity),
    remark: isSpare(truck) && "Not used",
    lanes: [truck.trips.map((trip) => bar(trip, trip.segments, trip.order.name))],
    marks: [
      ...offDuty(day, truck, truck.asked.available_from, truck.asked.available_until),
      ...truck.segments.filter(({ kind }) => kind === "idle"),
      ...(truck.asked.out_of_service ? [mark("down", outFrom(day, truck), day.end)] : []),
    ],
  }));
}

const outFrom = (day, truck) => truck.segments.at(-1)?.end ?? day.now ?? day.start;

function orderRows(day) {
  const delivery = (trip) => trip.segments.filter(({ kind }) => kind !== "drive_empty");
  const room = LABEL_SHARE * (day.end - day.start);
  return day.orders.map((order) => ({
    title: order.name,
    order: order.id,
    note: joined(
      day.volume(order.asked.volume),
      order.trips.length ? count(order.trips.length, "load") : "not served",
    ),
    lanes: intoLanes(
      order.trips.map((trip) => bar(trip, delivery(trip), trip.truck.id)),
      room,
    ),
    marks: [
      ...order.trips.map((trip) => mark("site_wait", trip.due, trip.pour_start)).filter(isLong),
      ...[mark("wanted", order.wanted, order.wanted)].filter(({ start }) => within(day, start)),
    ],
  }));
}

function bayRows(day) {
  const loading = (trip) =>
    bar(trip, [mark("load", trip.load_start, trip.load_end)], trip.order.id);
  return day.plants.flatMap((plant) =>
    intoLanes(plant.trips.map(loading)).map((lane, bay) => ({
      title: plant.name,
      note: joined(`Bay ${bay + 1}`, count(lane.length, "load")),
      lanes: [lane],
      marks: offDuty(day, plant, plant.asked.opens, plant.asked.closes),
    })),
  );
}

const isLong = ({ start, end }) => end > start;

const within = (day, instant) => day.start <= instant && instant <= day.end;

function offDuty(day, { downtime }, from, until) {
  return [
    mark("off", day.start, day.clock.read(from)),
    mark("off", day.clock.read(until), day.end),
    ...downtime.map(({ start, end }) => mark("down", start, end)),
  ].filter((each) => isLong(each) && each.start < day.end && each.end > day.start);
}

function intoLanes(bars, room = 0) {
  const lanes = [[]];
  for (const each of bars.sort((a, b) => a.start - b.start)) {
    const free = lanes.find((lane) => !lane.length || lane.at(-1).end + room <= each.start);
    if (free) free.push(each);
    else lanes.push([each]);
  }
  return lanes;
}

export const LAYOUTS = {
  trucks: { heading: "Truck", rows: truckRows },
  orders: { heading: "Order", rows: orderRows },
  bays: { heading: "Plant", rows: bayRows },
};
