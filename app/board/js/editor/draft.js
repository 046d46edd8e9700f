// The day being edited: `{problem, warnings, misread}`. It is kept for the tab, across reloads.
// `misread` holds the errors of an imported sheet, each until it is corrected.

import { FIELDS } from "../forms/fields.js";
import { browserZone, today } from "../lib/clock.js";
import { copy, parse } from "../lib/json.js";
import { go } from "../lib/router.js";
import { withUsualRules } from "./rules.js";

const ITEM = "pourplan.draft";
let draft = null;

/** What a file is read onto: it has the rules that it states, and no others. */
export const emptyDay = () => ({ date: today(), timezone: browserZone() });

export const newDay = () => withUsualRules(emptyDay());

function newDraft({ problem, warnings = [], misread = [], ...rest }) {
  for (const kind of Object.keys(FIELDS)) problem[kind] ??= [];
  return { problem, warnings, misread, ...rest };
}

export function currentDraft() {
  draft ??= newDraft(parse(sessionStorage.getItem(ITEM)) ?? { problem: newDay() });
  return draft;
}

/** The same day with nothing under way: no time now, no trip kept, no plan to compare with. */
export function afresh({ previous_pump_jobs: pumpJobs, ...day }) {
  const { now, locked_trips, previous_trips, lost_trips, warnings, ...problem } = day;
  const parked = (vehicles) => vehicles.map(({ heading, ...vehicle }) => vehicle);
  // A re-plan names the pump of a pour that has begun, and marks that it was not the dispatcher.
  const pinned = new Set(
    [pumpJobs]
      .flat()
      .filter((job) => job?.pinned)
      .map((job) => job.order),
  );
  const unpinned = ({ pump, ...order }) => order;
  return {
    ...problem,
    orders: problem.orders.map((order) => (pinned.has(order.id) ? unpinned(order) : order)),
    trucks: parked(problem.trucks),
    pumps: parked(problem.pumps),
  };
}

export function saveDraft() {
  try {
    sessionStorage.setItem(ITEM, JSON.stringify(draft));
  } catch {
    // Too large to keep. An older copy must not come back in its place after a reload.
    sessionStorage.removeItem(ITEM);
  }
}

export function edit(problem, warnings, misread) {
  draft = newDraft({ problem: copy(problem), warnings, misread });
  saveDraft();
  go("/new");
}
