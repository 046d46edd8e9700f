// Per plant, the trucks out on its trips against those it could call on, over the day.

import { h, svg } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { place, ticks } from "./axis.js";

const [WIDTH, HEIGHT] = [1000, 100];
const MOST_TICKS = 6;

export function demandCharts(day) {
  const plants = day.plants.filter((plant) => plant.loads > 0);
  if (!plants.length) return null;
  const most = Math.max(
    ...plants.flatMap(({ demand }) => demand.map((each) => each.trucks_available)),
  );
  const key = (kind, name) => h("li", {}, h("span.swatch", {}, h(`i.${kind}`)), name);
  return h(
    "section.card.demand",
    {},
    h(
      "div.card-head",
      {},
      h("h2", {}, "Trucks needed and available"),
      h(
        "ul.legend",
        {},
        key("needed", "On this plant's trips"),
        key("available", "Those, and any that are free"),
      ),
    ),
    h(
      "div.demand-charts",
      {},
      plants.map((plant) => chart(day, plant, most)),
    ),
  );
}

function chart(day, plant, most) {
  const steps = plant.demand.map((each) => ({
    at: Math.min(day.end, Math.max(day.start, Date.parse(each.at))),
    needed: each.trucks_busy,
    available: each.trucks_available,
  }));
  const peak = steps.reduce((best, step) => (step.needed > best.needed ? step : best));
  const words = (step, instant) =>
    `${step.needed} of ${step.available} at ${day.clock.time(instant)}`;
  const atPeak = `Peak: ${words(peak, peak.at)}`;
  const readout = h("span.readout", {}, atPeak);

  const outline = (key) => {
    const across = (instant) => (WIDTH * (instant - day.start)) / (day.end - day.start);
    const height = (step) => HEIGHT * (1 - step[key] / most);
    const corners = steps.map((step) => `H${across(step.at)}V${height(step)}`);
    return `M${across(steps[0].at)} ${HEIGHT}${corners.join("")}V${HEIGHT}`;
  };
  function onpointermove({ clientX, currentTarget }) {
    const { left, width } = currentTarget.getBoundingClientRect();
    const instant = day.start + ((clientX - left) / width) * (day.end - day.start);
    const step = steps.findLast(({ at }) => at <= instant);
    readout.textContent = step ? words(step, instant) : atPeak;
  }
  const tick = (start) =>
    h("span", { style: { left: place({ start, end: start }, day).left } }, day.clock.time(start));

  return h(
    "figure",
    {},
    h(
      "figcaption",
      {},
      h("b", {}, plant.name),
      h("span.muted", {}, joined(count(plant.loads, "load"), day.volume(plant.volume))),
      readout,
    ),
    h("div.scale", { "aria-hidden": true }, h("span", {}, most), h("span", {}, 0)),
    svg(
      "svg",
      {
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        preserveAspectRatio: "none",
        role: "img",
        "aria-label": `Trucks for ${plant.name}. ${atPeak}`,
        onpointermove,
        onpointerleave: () => (readout.textContent = atPeak),
      },
      svg("path.available", { d: outline("available") }),
      svg("path.needed", { d: outline("needed") }),
    ),
    h("div.hours", { "aria-hidden": true }, ticks(day, MOST_TICKS).instants.map(tick)),
  );
}
