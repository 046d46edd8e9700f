// What a driver's page says of the load in hand and of those after it.

import { rankOf, STAGES, stageName } from "../day/stages.js";
import { SITE_DETAILS } from "../forms/fields.js";
import { pumpOf } from "../job/orders.js";
import { h } from "../lib/dom.js";
import { joined } from "../lib/format.js";
import { badge, notice } from "../lib/widgets.js";

export const placeInPour = (trip) => `${trip.sequence} of ${trip.order.trips.length}`;

const breaksOf = (truck) => truck.segments.filter(({ kind }) => kind === "break");

/** `current` is `{trip, stage}`, or nothing once the truck has no more to do. */
export function loadCard(day, truck, current) {
  if (!current) {
    const words = truck.trips.length ? "No more loads" : "No load";
    return h("p.card.empty", {}, `${words} for now. A new one will show here.`);
  }
  const { trip, stage } = current;
  const { order } = trip;
  const time = (name) => day.clock.time(trip[name]);
  const isFirst = trip === truck.trips[0] && stage === "planned";
  const isAhead = ({ end }) => stage === "planned" && end > day.now && end <= trip.load_start;
  const rest = breaksOf(truck).findLast(isAhead);
  const facts = [
    isFirst && ["Call in", day.clock.time(Date.parse(truck.call_in))],
    rest && ["Break", day.clock.span(rest.start, rest.end)],
    ["Load", `${time("load_start")} at ${trip.plant.name}`],
    ["On site", time("arrive")],
    ["Pour", joined(day.clock.span(trip.pour_start, trip.pour_end), pumpOf(order))],
    ["Then", `${day.placeName(trip.return_to)}, ${time("return_at")}`],
    ...SITE_DETAILS.map(
      ({ key, label }) => order.asked[key] && [label, detail(key, order.asked[key])],
    ),
  ];
  const step = (_, rank) => h(rank <= rankOf(stage) ? "span.done" : "span");
  return h(
    "section.card.load",
    { "aria-label": "This load" },
    h(
      "p.muted",
      {},
      joined(truck.asked.driver, `Load ${placeInPour(trip)}`),
      stage === "planned" ? badge("plain", null, "Next") : badge("info", null, stageName(stage)),
    ),
    h("h2", {}, order.name),
    h("p.cargo", {}, joined(day.volume(trip.volume), order.asked.mix)),
    trip.tentative && notice("warning", "Not confirmed. Wait for dispatch before you load."),
    h("div.steps", { "aria-hidden": true }, STAGES.map(step)),
    h(
      "dl",
      {},
      facts.filter(Boolean).map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
    ),
  );
}

/** A number with an extension or a remark in it would be dialled wrongly, so it stays text. */
function detail(key, text) {
  const canDial = key === "phone" && /^\+?[\d ()./-]{4,}$/.test(text);
  return canDial ? h("a", { href: `tel:${text.replace(/\(0\)|[^\d+]/g, "")}` }, text) : text;
}

export function laterCard(day, truck, current) {
  if (!current) return null;
  const own = current.trip;
  const loads = truck.trips
    .slice(truck.trips.indexOf(own) + 1)
    .map((trip) => [
      trip.load_start,
      joined(
        trip.order.name,
        day.volume(trip.volume),
        trip.plant.name,
        trip.tentative && "not confirmed",
      ),
    ]);
  const breaks = breaksOf(truck)
    .filter(({ start }) => start > own.load_start)
    .map(({ start, end }) => [start, `Break until ${day.clock.time(end)}`]);
  const lines = [...loads, ...breaks, [Date.parse(truck.finish), "Finish"]].sort(
    ([a], [b]) => a - b,
  );
  return h(
    "section.card.later",
    { "aria-label": "Later" },
    h("h2", {}, "Later, as now planned"),
    h(
      "dl",
      {},
      lines.map(([time, words]) => [h("dt", {}, day.clock.time(time)), h("dd", {}, words)]),
    ),
  );
}
