import { h } from "../lib/dom.js";

export const SEGMENT_NAMES = {
  pre_trip: "Pre-trip checks",
  load: "Loading",
  prepare: "Preparing",
  drive_loaded: "To site",
  setup: "Setting up",
  wait: "Truck waits",
  pump_wait: "Pump waits",
  pour: "Pouring",
  wash: "Washing",
  drive_empty: "Driving empty",
  break: "Break",
  idle: "Idle",
  post_trip: "Washout",
  wanted: "Wanted",
  site_wait: "Site waits",
  lost: "Lost load",
  down: "Down",
  off: "Off duty",
};

/** Of what the rows hold. */
export function legend(rows) {
  const bars = rows.flatMap((row) => row.lanes.flat());
  const drawn = [
    ...rows.flatMap(({ marks, between = [] }) => [...marks, ...between]),
    ...bars.flatMap((bar) => bar.segments),
  ];
  const kinds = new Set(drawn.map(({ kind }) => kind));
  const key = (swatch, kind, name) => h("li", {}, h(swatch, {}, h(`i.${kind}`)), name);
  return [
    Object.entries(SEGMENT_NAMES)
      .filter(([kind]) => kinds.has(kind))
      .map(([kind, name]) => key("span.swatch", kind, name)),
    bars.some(({ trip, job }) => (trip ?? job).tentative) &&
      key("span.swatch.tentative", "pour", "? Tentative"),
  ];
}
