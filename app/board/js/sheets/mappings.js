// What the dispatcher has said of a sheet's columns, kept by this browser for the next file that has
// the same headers.

import { parse } from "../lib/json.js";

const ITEM = "pourplan.mappings";
const MOST_KEPT = 50;

/** In their order, since a column may be known only by its letter. */
export function headersOf(reading) {
  const first = reading?.tables.find(({ kind }) => kind === "orders") ?? reading?.tables[0];
  const headers = first?.columns.map(({ header }) => header?.toLowerCase() ?? "") ?? [];
  const named = headers.slice(0, headers.findLastIndex(Boolean) + 1);
  // A sheet with no header is told from no other.
  return named.length ? JSON.stringify(named) : null;
}

function kept() {
  try {
    return new Map(parse(localStorage.getItem(ITEM)) ?? []);
  } catch {
    return new Map();
  }
}

export const recall = (headers) => kept().get(headers) ?? null;

/** `columns` is a list of `[key, field]`. An empty one is forgotten. */
export function remember(headers, columns) {
  const all = kept();
  all.delete(headers);
  if (headers && columns.length) all.set(headers, columns);
  try {
    localStorage.setItem(ITEM, JSON.stringify([...all].slice(-MOST_KEPT)));
  } catch {
    // The browser has no room, and the next file is mapped by hand.
  }
}
