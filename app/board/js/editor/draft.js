// The day being edited: `{problem, warnings, misread}`. It is kept for the tab, across reloads.
// `misread` holds the errors of an imported sheet, each until it is corrected. It may also have
// `replanned`, the job that it was taken from, and `fleet`, the name that its fleet is saved under.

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

export function saveDraft() {
  try {
    sessionStorage.setItem(ITEM, JSON.stringify(draft));
  } catch {
    // Too large to keep. An older copy must not come back in its place after a reload.
    sessionStorage.removeItem(ITEM);
  }
}

/** `more` is the rest of the draft. */
export function edit(problem, more) {
  draft = newDraft({ problem: copy(problem), ...more });
  saveDraft();
  go("/new");
}
