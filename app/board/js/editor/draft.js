// The day being edited: `{problem, warnings, misread}`. It is kept for the tab, across reloads.
// `misread` holds the errors of an imported sheet, each until it is corrected.

import { FIELDS } from "../forms/fields.js";
import { browserZone, today } from "../lib/clock.js";
import { go } from "../lib/router.js";

const ITEM = "pourplan.draft";
let draft = null;

export const emptyDay = () => ({ date: today(), timezone: browserZone() });

function newDraft(problem, warnings = [], misread = []) {
  for (const kind of Object.keys(FIELDS)) problem[kind] ??= [];
  return { problem, warnings, misread };
}

export function currentDraft() {
  draft ??= JSON.parse(sessionStorage.getItem(ITEM)) ?? newDraft(emptyDay());
  return draft;
}

/** The same day with nothing under way: no time now, no trip kept, no plan to compare with. */
export function afresh({ now, locked_trips, previous_trips, lost_trips, warnings, ...problem }) {
  return { ...problem, trucks: problem.trucks.map(({ heading, ...truck }) => truck) };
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
  draft = newDraft(structuredClone(problem), warnings, misread);
  saveDraft();
  go("/new");
}
