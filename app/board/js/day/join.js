// A live day's plan joined as a job's is, with its lost loads and what is down.

import { byId, joinDay, TRIP_TIMES, withInstants } from "../job/day.js";
import { HOUR, MINUTE } from "../lib/clock.js";

/** The chart is widened to hold `now` if the day's work begins or ended as near as this. */
const NEAR = 3 * HOUR;

export function joinLive(problem, plan, now) {
  const isLost = (trip) => trip.status === "lost";
  const day = joinDay(problem, { ...plan, trips: plan.trips.filter((trip) => !isLost(trip)) });
  const [orders, trucks, plants] = [day.orders, day.trucks, day.plants].map(byId);
  const lost = plan.trips.filter(isLost).map((trip) => ({
    ...withInstants(trip, TRIP_TIMES),
    order: orders.get(trip.order),
    truck: trucks.get(trip.truck),
    plant: plants.get(trip.plant),
  }));
  // The request keeps a truck busy during its lost trip by downtime, though it was not down.
  for (const { truck, load_start: loaded } of lost) {
    truck.downtime = truck.downtime.filter(({ start, end }) => loaded < start || end <= loaded);
  }
  for (const { truck, plant, start, end } of plan.outages) {
    const owner = trucks.get(truck) ?? plants.get(plant);
    addOutage(owner, { start: Date.parse(start), end: end ? Date.parse(end) : Infinity });
  }
  for (const trip of lost) widen(day, trip.load_start);
  if (now !== null) makeRoomFor(day, now);
  return Object.assign(day, { lost: byId(lost), now });
}

/** The request may state it as downtime too, with an end where the outage has none. */
function addOutage(owner, outage) {
  owner.downtime = [...owner.downtime.filter(({ start }) => start !== outage.start), outage];
  owner.outages = [...(owner.outages ?? []), outage];
}

function makeRoomFor(day, now) {
  const isBlankToday = !day.trips.size && day.clock.local(now).startsWith(day.clock.date);
  if (!isBlankToday && (now < day.start - NEAR || now > day.end + NEAR)) return;
  widen(day, now - MINUTE);
  widen(day, now);
}

function widen(day, instant) {
  day.start -= HOUR * Math.max(0, Math.ceil((day.start - instant) / HOUR));
  day.end += HOUR * Math.max(0, Math.floor((instant - day.end) / HOUR) + 1);
}

/** The outage that a truck or plant is in now, if any. */
export const outageOf = ({ now }, { outages = [] }) =>
  outages.find(({ start, end }) => now === null || (start <= now && now < end));

export const findTrip = (day, id) => day.trips.get(id) ?? day.lost.get(id);

/** The trip that a truck is on, or else its next. */
export const currentTrip = (truck) => truck.trips.find(({ status }) => status !== "at_plant");
