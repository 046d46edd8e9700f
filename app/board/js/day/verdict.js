// A move's preview in words.

import { inHabit } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { count, figure, joined } from "../lib/format.js";
import { bullets, notice } from "../lib/widgets.js";
import { changedTrips } from "../live/changes.js";

export function verdict(day, trip, preview) {
  const { violations, extra_cost: cost, unserved_volume: unserved } = preview;
  if (violations.length) {
    const heading = violations.length > 1 ? "It breaks these rules" : "It breaks a rule";
    return notice(
      "error",
      h("b", {}, heading),
      bullets(violations.map(({ message }) => inHabit(message))),
    );
  }
  const others = changedTrips({ plan: preview });
  others.delete(trip);
  const facts = joined(
    `Pours at ${day.clock.time(Date.parse(preview.trip.pour_start))}`,
    others.size ? `changes ${count(others.size, "other load")}` : "changes no other load",
    unserved > 0 && `${day.volume(unserved)} more is not served`,
  );
  return notice(unserved > 0 ? "warning" : "info", h("b", {}, costWords(cost), ". "), facts);
}

function costWords(cost) {
  if (Math.abs(cost) < 0.5) return "Costs nothing more";
  return cost > 0 ? `Costs ${figure(cost)} more` : `Saves ${figure(-cost)}`;
}
