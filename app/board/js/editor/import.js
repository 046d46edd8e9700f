// A file, chosen or dropped anywhere on the page, becomes the draft.

import { fill } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { button, notice } from "../lib/widgets.js";
import { fileInput, isQuestion, readFile } from "../sheets/upload.js";
import { notRead, sheetView } from "../sheets/view.js";
import { currentDraft, edit } from "./draft.js";
import { refusals } from "./errors.js";
import { LISTS } from "./tables.js";

// These are whole requests, whose defaults must not be taken from whatever day was open.
const WHOLE_REQUEST = /\.(json|rmc)$/i;
const HINT = "Reading again replaces what has been typed since.";

/** By draft, the answer that it came from. A file does not outlast a reload, and so nor does this. */
const answers = new WeakMap();

/**
 * `base()` supplies what the file lacks, and `slot` shows why a file was refused. Gives a maker
 * of the button that asks for a file.
 */
export function acceptFiles(base, slot, signal) {
  const read = (file) => {
    const fields = WHOLE_REQUEST.test(file.name) ? {} : { base: JSON.stringify(base()) };
    return take(file.name, () => readFile(file, "/imports", fields, signal), slot, signal);
  };
  const input = fileInput(read, signal);
  return (label, look) => [input, button(label, () => input.click(), { look, symbol: "upload" })];
}

/** Shows in `slot` the sheet that the draft was read from, if there is one. */
export function showSheet(draft, slot, signal) {
  const answer = answers.get(draft);
  if (answer?.reading) fill(slot, view(answer, slot, signal, HINT));
}

function view(answer, slot, signal, hint) {
  const again = (choices) => take(answer.name, () => answer.again(choices, signal), slot, signal);
  return sheetView(answer, again, { hint });
}

async function take(name, read, slot, signal) {
  fill(slot, notice("info", `Reading ${name}…`));
  let answer;
  try {
    answer = await read();
  } catch (error) {
    return fill(slot, notRead(name, [error]));
  }
  const { problem, warnings, errors, reading } = answer;
  if (!fitsTables(problem) || (reading && errors.some(isQuestion))) {
    const reasons = fitsTables(problem) ? errors.filter(isQuestion) : errors;
    fill(slot, notRead(name, reasons), reading && view(answer, slot, signal));
    return slot.scrollIntoView({ block: "nearest" });
  }
  const misread = (errors.length ? refusals({ status: 422, errors }) : []).filter(
    ({ kind, index }) => kind in LISTS && index !== undefined,
  );
  edit({ ...problem, name: problem.name || name.replace(/\.\w+$/, "") }, { warnings, misread });
  answers.set(currentDraft(), answer);
}

function fitsTables(problem) {
  const isTable = (rows) => Array.isArray(rows) && rows.every(isObject);
  return isObject(problem) && Object.keys(LISTS).every((kind) => isTable(problem[kind] ?? []));
}
