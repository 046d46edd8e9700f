// One load in the batcher's list.

import { nextStage, stageName } from "../day/stages.js";
import { MINUTE } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { joined, minutes } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { placeInPour } from "./driver-cards.js";

export const HEADINGS = ["Load at", "Due", "Truck", "Mix", "Volume#", "Order", "#"];

const SOON_MINUTES = 5;

/** A part for `keyed`. `latest()` gives the joined day. */
export function loadRow(latest, trip, taps) {
  const day = latest();
  const { order, truck } = trip;
  const stage = taps.stageOf(day, trip);
  const next = nextStage({ status: stage });
  const words = `${truck.id}: ${next.action}`;
  const onclick = () => taps.report(latest(), trip, stage, next, words);
  const twoLines = (first, second) => [h("b", {}, first), h("small", {}, second)];
  const row = h(
    trip.tentative ? `tr.${stage}.unconfirmed` : `tr.${stage}`,
    { "data-trip": trip.id },
    h("td", {}, h("b", {}, day.clock.time(trip.load_start))),
    h("td", {}, due(day, trip, stage)),
    h(
      "td",
      {},
      twoLines(truck.id, joined(truck.asked.driver, stage === "planned" && whereabouts(day, trip))),
    ),
    h("td", {}, h("b", {}, order.asked.mix)),
    h("td.figure", {}, h("b", {}, day.volume(trip.volume))),
    h("td", {}, order.name, h("small", {}, `Load ${placeInPour(trip)}`)),
    h(
      "td.figure",
      {},
      h("button.button", { onclick, "aria-label": `${next.action}: ${trip.id}` }, next.action),
    ),
  );
  return { key: row.outerHTML, draw: () => row };
}

function due({ now }, trip, stage) {
  if (stage === "loading") return badge("info", null, stageName(stage));
  if (trip.tentative) return badge("warn", "phone", "Not confirmed");
  if (now === null) return null;
  const wanted = trip.overdue_since ? Date.parse(trip.overdue_since) : trip.load_start;
  const ahead = Math.ceil((wanted - now) / MINUTE);
  if (ahead < 0) return badge("bad", "alert", `${minutes(-ahead)} late`);
  const words = ahead ? `in ${minutes(ahead)}` : "Now";
  return ahead <= SOON_MINUTES ? badge("good", "clock", words) : words;
}

/** Of a truck that has another trip to finish first. */
function whereabouts({ clock }, trip) {
  const { trips } = trip.truck;
  const before = trips[trips.indexOf(trip) - 1];
  return before && before.status !== "at_plant" && `back at ${clock.time(before.return_at)}`;
}
