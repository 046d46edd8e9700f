import { h } from "../lib/dom.js";
import { figure, minutes, unitOf } from "../lib/format.js";
import { isShort } from "./orders.js";

const tile = (name, value, ...notes) =>
  h(
    "div.tile",
    {},
    h("dt", {}, name),
    h("dd.value", {}, value),
    notes.filter(Boolean).map((note) => h("dd.note", {}, note)),
  );

const withUnit = (amount, unit) => [amount, h("small", {}, ` ${unit}`)];

const outOf = (part, whole) => withUnit(figure(part), `of ${figure(whole)}`);

/** The day's figures, and how far from the best possible the plan is proven to be. */
export function figures(day) {
  const { summary, cost } = day.plan;
  const { volume_per_truck_hour: pace, paid_minutes: paid, overtime_minutes: overtime } = summary;
  const { safety_minutes: safety } = day.problem;
  const pumpsUsed = day.pumps.filter(({ jobs }) => jobs.length).length;
  return h(
    "dl.figures.card",
    {},
    delivered(day),
    ordersServed(day),
    tile(
      "Trucks used",
      outOf(summary.trucks_used, day.trucks.length),
      `Loads: ${figure(day.trips.size)}`,
      day.pumps.length > 0 && `Pumps: ${figure(pumpsUsed)} of ${figure(day.pumps.length)}`,
    ),
    pace > 0 &&
      tile("Per truck-hour", withUnit(figure(pace, 2), unitOf(day.problem)), "Call-in to finish"),
    paid > 0 &&
      tile("Paid time", minutes(paid), overtime ? `${minutes(overtime)} overtime` : "No overtime"),
    tile("Sites waiting", minutes(summary.site_wait_minutes), "For a due pour"),
    tile("Trucks waiting", minutes(summary.truck_wait_minutes), "Loaded, on site"),
    tile(
      "Driving",
      minutes(summary.travel_minutes),
      "Loaded and empty",
      summary.pump_travel_minutes > 0 && `Pumps: ${minutes(summary.pump_travel_minutes)}`,
    ),
    safety > 0 &&
      tile("Thin margins", minutes(summary.thin_margin_minutes), `Short of ${minutes(safety)}`),
    tile(
      "Cost",
      figure(cost, cost < 100 ? 1 : 0),
      provenGap(day.plan),
      summary.plant_cost > 0 && `Plants: ${figure(summary.plant_cost)}`,
    ),
  );
}

/** The summary's unserved volume has the will-calls in it, which nobody has called for yet. */
function delivered({ plan: { summary }, problem, orders, volume }) {
  const short = orders
    .filter(isShort)
    .reduce((sum, order) => sum + order.asked.volume - order.delivered, 0);
  const isAllFirm = orders.every((order) => !order.isWillCall && !order.isWithdrawn);
  const allOfIt = isAllFirm ? "All that was ordered" : "All that is firm";
  return tile(
    "Delivered",
    withUnit(figure(summary.served_volume, 2), unitOf(problem)),
    short > 0 ? h("span.short", {}, `${volume(short)} not served`) : allOfIt,
    summary.tentative_volume > 0 && `${volume(summary.tentative_volume)} tentative`,
  );
}

function ordersServed({ plan: { summary }, orders }) {
  const tally = (admits) => orders.filter(admits).length;
  const late = tally((order) => order.late && !order.isWillCall && !order.isWithdrawn);
  const held = tally(({ status }) => status === "on_hold");
  const cancelled = tally(({ status }) => status === "cancelled");
  return tile(
    "Orders served",
    outOf(summary.orders_served, summary.orders_served + tally(isShort)),
    late ? `${late} starting late` : "None starting late",
    held && `${held} on hold`,
    cancelled && `${cancelled} cancelled`,
  );
}

function provenGap({ quality, cost, lower_bound: bound }) {
  if (quality === "optimal") return "Proven optimal";
  if (bound === null || bound === undefined || cost <= 0) return "No gap proven";
  // Rounded up, since the figure is a promise.
  const gap = Math.ceil((1000 * (cost - bound)) / cost) / 10;
  return h("span", { title: `No plan costs less than ${figure(bound)}` }, `Proven gap ${gap}%`);
}
