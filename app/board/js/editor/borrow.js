// A bare order sheet takes its plants, trucks, pumps, roads and rules from a saved fleet or the last
// plan.

import { fleetPath } from "../fleets/save.js";
import { get } from "../lib/api.js";
import { browserZone } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { fleetOf } from "./afresh.js";
import { freshRequest } from "./from-job.js";
import { borrowRules } from "./rules.js";

const MOST_BUTTONS = 3;

export function borrowing(problem, { lastJob, fleets }, onDone) {
  const offer = (label, fetchFleet, borrowMore) =>
    button(label, async () => {
      const fleet = await fetchFleet();
      borrowFleet(problem, fleet);
      borrowRules(problem, fleet);
      borrowMore?.(problem, fleet);
      onDone();
    });
  const saved = fleets.map(({ name }) =>
    offer(`Use the saved fleet “${name}”`, () => get(fleetPath(name)), borrowSettings),
  );
  return h(
    "div.actions",
    {},
    saved.length > MOST_BUTTONS
      ? h("details", {}, h("summary", {}, "Use a saved fleet"), h("div.actions", {}, saved))
      : saved,
    lastJob &&
      offer(`Use the plants, fleet and rules of “${lastJob.name || "the last plan"}”`, async () =>
        fleetOf(await freshRequest(lastJob)),
      ),
  );
}

function borrowFleet(problem, { plants, trucks, pumps = [], yards = [], travel = [], ...fleet }) {
  const [unit, fleetsUnit] = [problem, fleet].map((each) => each.volume_unit ?? "m3");
  if (unit !== fleetsUnit)
    throw new Error(`That fleet is in ${fleetsUnit}, and this day in ${unit}.`);
  Object.assign(problem, { plants, trucks });
  if (!problem.pumps.length) problem.pumps = pumps;
  if (!problem.yards.length) problem.yards = yards;
  if (!problem.traffic.length) problem.traffic = fleet.traffic ?? [];
  problem.travel_source ??= fleet.travel_source;
  problem.travel.push(...travel);
}

/** Those that the day does not state. A sheet has the browser's zone for want of one. */
function borrowSettings(problem, fleet) {
  if (fleet.timezone && problem.timezone === browserZone()) problem.timezone = fleet.timezone;
  for (const key of ["objective", "speed_kmh", "buffer_minutes"]) problem[key] ??= fleet[key];
  for (const key of ["costs", "options"])
    if (fleet[key]) problem[key] = { ...fleet[key], ...problem[key] };
}
