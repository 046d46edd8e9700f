// Taking out of a request what belongs to one day's events, or to one date.

import { FIELDS } from "../forms/fields.js";
import { setAt } from "../forms/paths.js";
import { time } from "../forms/types.js";
import { byId, clockOf } from "../job/day.js";
import { DAY, daysAfter } from "../lib/clock.js";
import { copy } from "../lib/json.js";

const RESOURCES = ["plants", "trucks", "pumps"];

const hasDate = (text) => /^\d{4}-/.test(text);

/**
 * The same day with nothing under way: no time now, no trip kept, no plan to compare with. Of a
 * re-plan, what befell the fleet goes too. `first` is the request of the day's first plan, which
 * tells a breakdown from a regular stop. Without it, all downtime goes.
 */
export function afresh(day, first) {
  const {
    now,
    locked_trips,
    previous_trips,
    previous_pump_jobs,
    lost_trips,
    warnings,
    ...problem
  } = copy(day);
  for (const kind of ["orders", ...RESOURCES]) problem[kind] ??= [];
  // A re-plan names the pump of a pour that has begun, and marks that it was not the dispatcher.
  const orders = byId(problem.orders);
  for (const job of [previous_pump_jobs].flat())
    if (job?.pinned) delete orders.get(job.order)?.pump;
  if (previous_trips) undoReplans(problem, first?.previous_trips ? undefined : first);
  for (const vehicle of [...problem.trucks, ...problem.pumps]) delete vehicle.heading;
  return problem;
}

function undoReplans(problem, first) {
  const asked = byId(first?.orders ?? []);
  for (const order of problem.orders) setAt(order, "promised", asked.get(order.id)?.promised);
  setAt(problem, "costs.change", first?.costs?.change);
  for (const kind of RESOURCES) {
    const mended = problem[kind].map(repaired);
    const own = byId(copy(first?.[kind] ?? []));
    // A position that was corrected is no event of the day.
    for (const { id, location } of mended)
      if (own.has(id)) setAt(own.get(id), "location", location);
    // What was hired for the day goes back, unless an order may depend on it.
    const isNeeded = ({ id }) =>
      kind === "plants" || (kind === "pumps" && problem.orders.some(({ pump }) => pump === id));
    const added = mended.filter((item) => !own.has(item.id) && (!first || isNeeded(item)));
    problem[kind] = [...own.values(), ...added];
  }
}

/** A re-plan may give a truck that has set out the pre-trip minutes that keep its call-in. */
function repaired({ downtime, out_of_service, ...item }) {
  if (item.heading && item.work_rules) setAt(item, "work_rules.start_minutes", undefined);
  return item;
}

/**
 * The day's orders and fleet on another `date`, at the same clock times. Nothing is out of service,
 * and only downtime that is written with no date, as a regular stop is, comes along. So does all
 * traffic, but the router is asked anew.
 */
export function onDate(day, date) {
  const { routed, ...problem } = afresh(day);
  const clock = clockOf(problem);
  const days = (Date.parse(date) - Date.parse(clock.date)) / DAY;
  const moved = (text) => {
    const [own, clockTime] = clock.written(clock.read(text)).split("T");
    return clockTime ? `${daysAfter(own, days)}T${clockTime}` : own;
  };
  rewriteDatedTimes(problem, ["orders", "traffic", ...RESOURCES], clock, moved);
  for (const item of RESOURCES.flatMap((kind) => problem[kind])) {
    const regular = [item.downtime ?? []]
      .flat()
      .filter((stop) => !hasDate(stop?.start) && !hasDate(stop?.end));
    setAt(item, "downtime", regular.length ? regular : undefined);
    delete item.out_of_service;
  }
  return { ...problem, date };
}

/** What the day has on any date: no orders, no roads to their sites, and clock times alone. */
export function fleetOf(day) {
  const clock = clockOf(day);
  const { name, date, orders, travel = [], ...fleet } = onDate(day, clock.date);
  rewriteDatedTimes(fleet, ["traffic", ...RESOURCES], clock, (text) => text.split("T")[1]);
  // A day that spans several dates may have the same rush hour on each.
  const periods = new Map(fleet.traffic?.map((period) => [JSON.stringify(period), period]));
  setAt(fleet, "traffic", periods.size ? [...periods.values()] : undefined);
  const depots = byId([...fleet.plants, ...(fleet.yards ?? [])]);
  return { ...fleet, travel: travel.filter(({ from, to }) => depots.has(from) && depots.has(to)) };
}

/** A time that cannot be read stays, for the service to refuse. */
function rewriteDatedTimes(problem, kinds, clock, rewrite) {
  for (const kind of kinds) {
    for (const { key } of FIELDS[kind].filter(({ type }) => type === time)) {
      const isDated = (item) => hasDate(item[key]) && !Number.isNaN(clock.read(item[key]));
      for (const item of (problem[kind] ?? []).filter(isDated)) item[key] = rewrite(item[key]);
    }
  }
}
