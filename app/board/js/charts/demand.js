// Per plant, the trucks out on its trips against those it could call on, over the day.

import { h, svg } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { place, ticks } from "./axis.js";

const [WIDTH, HEIGHT] = [1000, 100];
const MOST_TICKS = 6;
// Spare trucks are cut off at this many times the peak, or a large fleet would flatten the need.
const HEADROOM = 2;

export function demandCharts(day) {
  const plants = day.plants.filter((plant) => plant.loads > 0);
  if (!plants.length) return null;
  const { whole, byPlant } = countTrucks(plants);
  const most = scaleOf(byPlant.flat());
  const volume = plants.reduce((sum, plant) => sum + plant.volume, 0);
  const all = { name: "All plants", loads: day.trips.size, volume };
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
        key("needed", "Needed: out on a trip"),
        key("available", "Available: those, and any that are free"),
      ),
    ),
    h(
      "div.demand-charts",
      {},
      plants.length > 1 && chart(day, all, whole, scaleOf(whole)),
      plants.map((plant, index) => chart(day, plant, byPlant[index], most)),
    ),
  );
}

/** A truck that is free is so for every plant, so each plant's steps tell of it for them all. */
function countTrucks(plants) {
  const changes = plants
    .flatMap(({ demand }, plant) =>
      demand.map((each) => ({ ...each, plant, at: Date.parse(each.at) })),
    )
    .sort((a, b) => a.at - b.at);
  const busy = plants.map(() => 0);
  const [whole, byPlant] = [[], plants.map(() => [])];
  changes.forEach(({ at, plant, trucks_busy: out, trucks_available: available }, index) => {
    busy[plant] = out;
    if (changes[index + 1]?.at === at) return;
    const step = (needed) => ({ at, needed, available: needed + available - out });
    whole.push(step(busy.reduce((sum, each) => sum + each)));
    for (const [each, needed] of busy.entries()) byPlant[each].push(step(needed));
  });
  return { whole, byPlant };
}

function scaleOf(steps) {
  const highest = (key) => steps.reduce((most, step) => Math.max(most, step[key]), 1);
  return Math.min(highest("available"), HEADROOM * highest("needed"));
}

function chart(day, plant, steps, most) {
  const peak = steps.reduce((best, step) => (step.needed > best.needed ? step : best));
  const words = (step, instant) =>
    `${step.needed} of ${step.available}, ${day.clock.time(instant)}`;
  const atPeak = `Peak ${words(peak, peak.at)}`;
  const readout = h("span.readout", {}, atPeak);

  const isCutOff = steps.some(({ available }) => available > most);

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
    h("span", { style: { left: place({ start, end: start }, day).left } }, day.clock.hour(start));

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
    h("div.scale", { "aria-hidden": true }, h("span", {}, most, isCutOff && "+"), h("span", {}, 0)),
    svg(
      "svg",
      {
        viewBox: `0 -1 ${WIDTH} ${HEIGHT + 1}`,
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
