// A move's preview in words: its `outcome`, a `gist` for the chart, and the whole of it as `words`.

import { h } from "../lib/dom.js";
import { count, figure, joined } from "../lib/format.js";
import { bullets, failure, notice } from "../lib/widgets.js";
import { changedTrips } from "../live/changes.js";

export const asking = () => ({ outcome: "asking", words: h("span.muted", {}, "Checking…") });

export const failed = (error) => ({ outcome: "failed", words: failure(error) });

export function verdict(day, trip, preview) {
  const { violations, extra_cost: cost, unserved_volume: unserved } = preview;
  if (violations.length) {
    const gist = `Breaks ${violations.length > 1 ? count(violations.length, "rule") : "a rule"}`;
    const rules = bullets(violations.map(({ message }) => message));
    return { outcome: "refused", gist, words: notice("error", h("b", {}, gist), rules) };
  }
  const others = changedTrips({ plan: preview });
  others.delete(trip);
  const gist = costWords(cost);
  const facts = joined(
    `Pours at ${day.clock.time(Date.parse(preview.trip.pour_start))}`,
    others.size ? `changes ${count(others.size, "other load")}` : "changes no other load",
    unserved > 0 && `${day.volume(unserved)} more is not served`,
  );
  const words = notice(unserved > 0 ? "warning" : "info", h("b", {}, gist), h("p", {}, facts));
  return { outcome: "allowed", gist, words };
}

function costWords(cost) {
  if (Math.abs(cost) < 0.5) return "Costs nothing more";
  return cost > 0 ? `Costs ${figure(cost)} more` : `Saves ${figure(-cost)}`;
}
