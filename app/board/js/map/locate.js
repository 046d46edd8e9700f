// The ways in to placing a plant, a yard or a site on the map.

import { placeOf, placesIn } from "./places.js";
import { withSources } from "./sources.js";

/**
 * Opens the dialog for `item`, which belongs in `list` of `problem`, though it need not be there
 * yet. `keep(changes)` gets the new `location`, and null for each typed drive that is to go.
 */
export async function locateItem({ list, item, ...rest }, keep) {
  const { pickLocation, sources } = await withSources(() => import("./picker.js"));
  pickLocation({ ...rest, place: placeOf(list, item), sources }, keep);
}

/** For a place of a planned day. `keep` gets `{list, id, changes}`. */
export function locatePlace(problem, id, submit, keep) {
  const { list, item } = placesIn(problem).get(id);
  return locateItem({ problem, list, item, submit }, (changes) => keep({ list, id, changes }));
}

export const locateLabel = ({ asked }) => (asked.location ? "Move on the map" : "Place on the map");
