// What the service finds wrong with the draft, and the list of it above the tables.

import { labelOf } from "../forms/box.js";
import { fieldOf, TRAVEL_SOURCE } from "../forms/fields.js";
import { inRows, locate } from "../forms/paths.js";
import { post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { bullets, button, notice } from "../lib/widgets.js";
import { RULES } from "./rules.js";
import { LISTS } from "./tables.js";

const MOST_LISTED = 5;

/** The errors of a refusal, each with where it is. Any other failure is thrown again. */
export function refusals(error) {
  if (error.status !== 422) throw error;
  const errors = error.errors.length ? error.errors : [{ path: "", message: error.message }];
  return errors.map(({ path, message }) => {
    const inProblem = path.replace(/^problem\.?/, "");
    return { ...locate(inProblem), path: inProblem, message: inRows(message) };
  });
}

/** Checking a plan of no trips checks the request alone. */
export function check(problem, signal) {
  return post("/checks", { problem, trips: [] }, signal).then(() => [], refusals);
}

const sameCell = (a, b) => a.kind === b.kind && a.index === b.index && a.key === b.key;

/**
 * An error of the sheet that the check has found too is over when the check no longer finds it:
 * an unknown plant is corrected by adding the plant. Any other lasts until its cell is typed in.
 */
export function stillMisread(misread, found) {
  return misread.flatMap((error) => {
    if (found.some((other) => sameCell(error, other))) return [{ ...error, wasFound: true }];
    return error.wasFound ? [] : [error];
  });
}

/** The sheet's own word on a cell is the more telling, so it stands in for the service's. */
export function merge(misread, found) {
  return [...misread, ...found.filter((error) => !misread.some((other) => sameCell(error, other)))];
}

export function errorList(errors, context, onChoose) {
  if (!errors.length) return null;
  const entry = (error) => {
    const isCell = error.kind in LISTS && error.index !== undefined;
    const rule = [...RULES, TRAVEL_SOURCE].find(({ key }) => key === error.path);
    if (!isCell && !rule) return [error.path && h("b", {}, `${error.path}: `), error.message];
    const name = rule ? labelOf(rule, context) : cellName(error, context);
    return [button(name, () => onChoose(error), { look: "link" }), ": ", error.message];
  };
  const more = errors.length - MOST_LISTED;
  return notice(
    "error",
    h("b", {}, `${count(errors.length, "thing")} to correct before planning`),
    bullets([
      ...errors.slice(0, MOST_LISTED).map(entry),
      ...(more > 0 ? [`and ${more} more`] : []),
    ]),
  );
}

function cellName({ kind, index, key }, context) {
  const { noun } = LISTS[kind];
  const name = context.problem[kind][index]?.id ?? `in row ${index + 1}`;
  const column = key ? `, ${labelOf(fieldOf(kind, key), context)}` : "";
  return `${noun[0].toUpperCase()}${noun.slice(1)} ${name}${column}`;
}
