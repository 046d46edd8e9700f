// The three ways to lay a day out in rows. A row is `{title, note, lanes, marks}`, and may have a
// `remark`, an `order` or a `truck`, a `vehicle`'s key, a `flag` for its head, and the segments
// `between` its bars. A lane is a list of bars that do not overlap, and a bar is one `trip` or one
// pump's `job`.

import { askedVolume, kindOf } from "../job/orders.js";
import { count, figure, joined } from "../lib/format.js";

/** The share of the day that a truck's name takes up before its bar. */
const LABEL_SHARE = 0.04;

export const bar = (trip, segments, label) => ({
  trip,
  segments,
  label,
  start: segments[0]?.start ?? trip.load_start,
  end: segments.at(-1)?.end ?? trip.load_start,
});

export const mark = (kind, start, end) => ({ kind, start, end });

/** Pumps are few, and would be out of sight below a fleet. What is not used comes last. */
function fleetRows(day) {
  const pumps = day.pumps.map((pump) => pumpRow(day, pump));
  const trucks = day.trucks.map((truck) => truckRow(day, truck));
  const isUsed = (row) => !row.remark;
  return [
    ...[...pumps, ...trucks].filter(isUsed),
    ...[...trucks, ...pumps].filter((row) => !isUsed(row)),
  ];
}

export function truckRow(day, truck) {
  return {
    ...vehicleRow(day, truck),
    title: truck.id,
    truck: truck.id,
    note: joined(truck.asked.driver, day.volume(truck.asked.capacity)),
    lanes: [truck.trips.map((trip) => bar(trip, trip.segments, trip.order.name))],
    between: truck.segments.filter(({ trip }) => !trip),
  };
}

export function pumpRow(day, pump) {
  const segments = pump.segments.map((each) => ({
    ...each,
    // A pump stands between any two loads, which is no fault as a waiting truck is.
    kind: each.kind === "wait" ? "pump_wait" : each.kind,
    tentative: day.trips.get(each.trip)?.tentative,
  }));
  const isPartOf = (job, { start }) => job.arrive <= start && start < job.leave;
  const jobBar = (job) => ({
    job,
    segments: segments.filter((each) => isPartOf(job, each)),
    label: job.order.name,
    start: job.arrive,
    end: job.leave,
  });
  return {
    ...vehicleRow(day, pump),
    title: `Pump ${pump.id}`,
    note: `${figure(pump.asked.reach, 1)} m`,
    lanes: [pump.jobs.map(jobBar)],
    between: segments.filter((each) => !pump.jobs.some((job) => isPartOf(job, each))),
  };
}

function vehicleRow(day, vehicle) {
  const { asked, segments } = vehicle;
  const outFrom = segments.at(-1)?.end ?? day.now ?? day.start;
  return {
    vehicle: vehicle.key,
    remark: !segments.length && "Not used",
    marks: [
      ...offDuty(day, vehicle, asked.available_from, asked.available_until),
      ...(asked.out_of_service ? [mark("down", outFrom, day.end)] : []),
    ],
  };
}

function orderRows(day) {
  const delivery = (trip) => trip.segments.filter(({ kind }) => kind !== "drive_empty");
  const room = LABEL_SHARE * (day.end - day.start);
  return day.orders.map((order) => ({
    title: order.name,
    order: order.id,
    note: joined(
      askedVolume(day, order),
      order.trips.length > 0 && count(order.trips.length, "load"),
      kindOf(order)?.toLowerCase() ?? (!order.trips.length && "not served"),
    ),
    lanes: intoLanes(
      order.trips.map((trip) => bar(trip, delivery(trip), trip.truck.id)),
      room,
    ),
    marks: [
      ...order.trips.map((trip) => mark("site_wait", trip.due, trip.pour_start)).filter(isLong),
      ...(!order.isWithdrawn && within(day, order.wanted)
        ? [mark("wanted", order.wanted, order.wanted)]
        : []),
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

export function intoLanes(bars, room = 0) {
  const lanes = [[]];
  for (const each of bars.sort((a, b) => a.start - b.start)) {
    const free = lanes.find((lane) => !lane.length || lane.at(-1).end + room <= each.start);
    if (free) free.push(each);
    else lanes.push([each]);
  }
  return lanes;
}

export const LAYOUTS = {
  trucks: { name: "trucks", heading: "Truck", rows: fleetRows },
  orders: { name: "orders", heading: "Order", rows: orderRows },
  bays: { name: "bays", heading: "Plant", rows: bayRows },
};
