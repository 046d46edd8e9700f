// What stands for a place or a vehicle. Each has its own shape as well as its colour.

import { svg } from "../lib/dom.js";

const DISC = "M-6 0a6 6 0 1 0 12 0 6 6 0 1 0-12 0";
const ARROW = "M0-9 6.5 7 0 3.5-6.5 7z";

/** Each is its name in the legend, its outline, and any strokes on that. */
export const SYMBOLS = {
  plant: ["Plant", "M-10-10h20v20h-20z", "M-6 5.5h12V-5.5H3V0l-4.5-3v3L-6-3z"],
  yard: ["Yard", "M-8-8h16v16H-8z", "M-2.5 4.5v-9H1a2.5 2.5 0 0 1 0 5h-3.5"],
  pin: ["Pin", "M0 0C-3-5-8-9-8-15a8 8 0 0 1 16 0C8-9 3-5 0 0z", "M0-15v.1"],
  site: ["Site", DISC],
  short: ["Not served in full", "M0-9 9 7H-9z", "M0-3v4M0 4v.2"],
  late: ["Starts late", "M0-8.5 8.5 0 0 8.5-8.5 0z"],
  served: ["On time", DISC],
  coming: ["To come", DISC],
  pouring: ["Under way", "M-8 0a8 8 0 1 0 16 0A8 8 0 1 0-8 0", "M-2-3v6l5-3z"],
  poured: ["Poured", DISC, "m-3 0 2 2.5 4-5"],
  "will-call": ["Will-call", DISC],
  withdrawn: ["On hold or cancelled", "M-5.5-5.5h11v11h-11z", "m-2.5-2.5 5 5m0-5-5 5"],
  loaded: ["Truck, loaded", ARROW],
  unloaded: ["Truck, empty", ARROW],
  standing: ["Truck, standing", "M-6-3.5H6v7H-6z"],
  pump: ["Pump", "M0-8 7-2.5 4.5 6.5h-9L-7-2.5z"],
};

export function symbol(look) {
  const [, outline, strokes] = SYMBOLS[look];
  return svg(
    "svg.symbol",
    { viewBox: "-12 -12 24 24", "data-look": look, "aria-hidden": true },
    svg("path", { d: outline }),
    strokes && svg("path.strokes", { d: strokes }),
  );
}
