// Why an order starts late, as far as the plan shows: what its first load or its pump waited for.

import { MINUTE } from "../lib/clock.js";

export function whyLate(day, order) {
  const { clock } = day;
  const [first] = order.trips;
  const fact = `Wanted at ${clock.time(first.due)}, first pour at ${clock.time(first.pour_start)}.`;
  const cause = heldUpByPump(day, order) || heldUpBy(day, first);
  return cause ? `${fact} ${cause}.` : fact;
}

function heldUpByPump({ clock }, { pumpJob: job, trips: [first] }) {
  if (!job) return null;
  const { id, jobs, segments } = job.pump;
  const before = jobs[jobs.indexOf(job) - 1];
  if (!before || before.order.id === job.order.asked.after) return null;
  const hadTime = ({ kind, start }) =>
    ["idle", "wait"].includes(kind) && before.leave <= start && start < first.pour_start;
  const from = `Pump ${id} comes from order ${before.order.id} at ${clock.time(job.arrive)}`;
  return segments.some(hadTime) ? null : from;
}

function heldUpBy({ clock, now, problem }, trip) {
  const { plant, truck } = trip;
  const freesIt = (instant, start = trip.load_start) => Math.abs(start - instant) < MINUTE;
  const at = clock.time(trip.load_start);
  const buffer = (problem.buffer_minutes ?? 0) * MINUTE;
  const before = truck.trips[truck.trips.indexOf(trip) - 1];
  const inBay = plant.trips.find((other) => other !== trip && freesIt(other.load_end));

  if (now !== null && freesIt(now)) return `Nothing new loads before ${at}`;
  if (freesIt(clock.read(plant.asked.opens))) return `${plant.name} opens at ${at}`;
  if (plant.downtime.some(({ end }) => freesIt(end))) return `${plant.name} is down until ${at}`;
  if (truck.downtime.some(({ end }) => freesIt(end))) return `Truck ${truck.id} is off until ${at}`;
  if (before && freesIt(before.return_at + buffer)) {
    return `Truck ${truck.id} is back from order ${before.order.id} at ${clock.time(before.return_at)}`;
  }
  const rest = truck.asked.work_rules?.break_minutes ?? problem.work_rules?.break_minutes;
  if (before && rest && freesIt(before.return_at + rest * MINUTE)) {
    return `The driver of truck ${truck.id} has a break until ${at}`;
  }
  if (!before && freesIt(clock.read(truck.asked.available_from), truck.segments[0].start)) {
    return `Truck ${truck.id} starts its shift at ${clock.time(truck.segments[0].start)}`;
  }
  return inBay && `${plant.name} is loading order ${inBay.order.id} until ${at}`;
}
