// What a re-plan changed, against the plan before it.

import { h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { badge, button, notice, table } from "../lib/widgets.js";

const KINDS = {
  added: { words: "added", badge: ["good", "plus", "Added"] },
  dropped: { words: "dropped", badge: ["bad", "minus", "Dropped"] },
  moved: { words: "moved", badge: ["warn", "clock", "Moved"] },
  reassigned: { words: "given to another truck", badge: ["info", "truck", "Other truck"] },
  resized: { words: "resized", badge: ["warn", "edit", "Resized"] },
};
const UNCHANGED = "No trip changed from the plan before.";

/** Each changed trip once, with all the ways in which it changed. */
function changesOf({ plan }) {
  const byTrip = new Map();
  for (const kind of Object.keys(KINDS)) {
    for (const change of plan.changes?.[kind] ?? []) {
      byTrip.set(change.trip, {
        ...change,
        kinds: [...(byTrip.get(change.trip)?.kinds ?? []), kind],
      });
    }
  }
  return byTrip;
}

export const changedTrips = (day) => new Set(changesOf(day).keys());

export function changeSummary(day, onOpen) {
  const { changes } = day.plan;
  if (!changes) return null;
  const { size } = changesOf(day);
  if (!size) return notice("info", UNCHANGED);
  const tallies = Object.entries(KINDS).map(
    ([kind, { words }]) => changes[kind]?.length && `${changes[kind].length} ${words}`,
  );
  return notice(
    "info",
    h("b", {}, `${count(size, "trip")} changed: `),
    joined(...tallies),
    ". ",
    button("See what changed", onOpen, { look: "link.on-screen" }),
  );
}

export function changeTable(day) {
  const loading = ({ before, after }) => Date.parse((after ?? before).load_start);
  const changes = [...changesOf(day).values()].sort((a, b) => loading(a) - loading(b));
  if (!changes.length) return h("p.empty", {}, UNCHANGED);
  const time = (text) => day.clock.time(Date.parse(text));
  const row = (change) => [
    change.kinds.map((kind) => badge(...KINDS[kind].badge)),
    day.orders.find(({ id }) => id === change.order)?.name ?? change.order,
    compared(change, ({ truck }) => truck),
    compared(change, ({ plant }) => day.placeName(plant)),
    compared(change, ({ volume }) => day.volume(volume)),
    compared(change, ({ load_start: start }) => time(start)),
    compared(change, ({ pour_start: start }) => time(start)),
  ];
  return table(["Change", "Order", "Truck", "Plant", "Volume", "Loads", "Pours"], changes.map(row));
}

function compared({ before, after }, show) {
  const [was, is] = [before, after].map((placement) => placement && show(placement));
  if (was === is) return is;
  return h(
    "span.compared",
    {},
    was && h("del", {}, was),
    was && is && icon("next"),
    is && h("ins", {}, is),
  );
}
