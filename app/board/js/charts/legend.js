import { h } from "../lib/dom.js";

const KINDS = {
  load: "Loading",
  drive_loaded: "To site",
  setup: "Setting up",
  wait: "Truck waits",
  pour: "Pouring",
  wash: "Washing",
  drive_empty: "Driving empty",
  idle: "Idle",
  wanted: "Wanted",
  site_wait: "Site waits",
  down: "Down",
  off: "Off duty",
};

/** Of the kinds that the rows hold. */
export function legend(rows) {
  const drawn = rows.flatMap((row) => [
    ...row.marks,
    ...row.lanes.flat().flatMap((bar) => bar.segments),
  ]);
  const kinds = new Set(drawn.map(({ kind }) => kind));
  return Object.entries(KINDS)
    .filter(([kind]) => kinds.has(kind))
    .map(([kind, name]) => h("li", {}, h("span.swatch", {}, h(`i.${kind}`)), name));
}
