import { h } from "../lib/dom.js";
import { figure, minutes, unitOf } from "../lib/format.js";

/** The day's figures, and how far from the best possible the plan is proven to be. */
export function figures(day) {
  const { summary, cost } = day.plan;
  const short = summary.unserved_volume > 0;
  const late = day.orders.filter((order) => order.late).length;
  const tile = (name, value, note) =>
    h("div.tile", {}, h("dt", {}, name), h("dd.value", {}, value), h("dd.note", {}, note));
  const outOf = (part, whole) => [figure(part), h("small", {}, ` of ${figure(whole)}`)];
  return h(
    "dl.figures.card",
    {},
    tile(
      "Delivered",
      [figure(summary.served_volume, 2), h("small", {}, ` ${unitOf(day.problem)}`)],
      short
        ? h("span.short", {}, `${day.volume(summary.unserved_volume)} not served`)
        : "All that was ordered",
    ),
    tile(
      "Orders served",
      outOf(summary.orders_served, day.orders.length),
      late ? `${late} starting late` : "None starting late",
    ),
    tile(
      "Trucks used",
      outOf(summary.trucks_used, day.trucks.length),
      `Loads: ${figure(day.trips.size)}`,
    ),
    tile("Sites waiting", minutes(summary.site_wait_minutes), "For a pour that is due"),
    tile("Trucks waiting", minutes(summary.truck_wait_minutes), "Loaded, on site"),
    tile("Driving", minutes(summary.travel_minutes), "Loaded and empty"),
    tile("Cost", figure(cost, cost < 100 ? 1 : 0), provenGap(day.plan)),
  );
}

function provenGap({ quality, cost, lower_bound: bound }) {
  if (quality === "optimal") return "Proven optimal";
  if (bound === null || bound === undefined || cost <= 0) return "No gap proven";
  // Rounded up, since the figure is a promise.
  const gap = Math.ceil((1000 * (cost - bound)) / cost) / 10;
  return h("span", { title: `No plan costs less than ${figure(bound)}` }, `Proven gap ${gap}%`);
}
