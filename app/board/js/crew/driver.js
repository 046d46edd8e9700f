// A driver's own page, for a phone: the load in hand, one button for its next stage, and the rest.

import { outageOf } from "../day/join.js";
import { rankOf, STAGES } from "../day/stages.js";
import { fill, h } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { notice } from "../lib/widgets.js";
import { find } from "../live/body.js";
import { laterCard, loadCard } from "./driver-cards.js";
import { livePage } from "./follow.js";
import { tapper } from "./taps.js";

export async function driverPage(main, signal, id, step) {
  const truckId = decodeURIComponent(step);
  const cards = h("div.stack");
  const showCards = keyed(cards);
  const taps = tapper(() => day && draw(day), signal);
  const next = h("button.next-stage", { hidden: true, onclick: () => report(current?.next) });
  const skips = h("div.actions");
  const showSkips = keyed(skips);
  const others = h("details.skips", { hidden: true }, h("summary", {}, "Missed a tap?"), skips);
  let day;
  let current;

  function report(stage) {
    if (!stage) return;
    others.open = false;
    taps.report(day, current.trip, current.stage, stage, stage.action);
  }

  function draw(latest) {
    day = latest;
    const truck = find(day.trucks, truckId);
    const before = current;
    current = truck && tripInHand(truck, (trip) => taps.stageOf(day, trip, knownStage(day, trip)));
    // A button that has just changed its meaning may have done so under the finger.
    if (before && current && (before.trip.id !== current.trip.id || before.next !== current.next))
      taps.hold();
    const parts = truck
      ? [...notices(day, truck), loadCard(day, truck, current), laterCard(day, truck, current)]
      : [
          notice(
            "error",
            "This day has no such truck. ",
            h("a", { href: `/days/${id}/trucks` }, "Choose one"),
          ),
        ];
    showCards(parts.filter(Boolean).map((part) => ({ key: part.outerHTML, draw: () => part })));
    next.hidden = !current;
    if (next.textContent !== current?.next.action) fill(next, current?.next.action);
    next.ariaDisabled = taps.isHeld();
    const further = current ? STAGES.slice(rankOf(current.stage) + 2) : [];
    const skip = (stage) => h("button.button", { onclick: () => report(stage) }, stage.action);
    showSkips(further.map((stage) => ({ key: stage.status, draw: () => skip(stage) })));
    others.hidden = !further.length;
    taps.draw();
  }

  const element = [cards, others, h("div.thumb.stack", {}, taps.element, next)];
  const view = { title: `Truck ${truckId}`, look: "driver", isOwnPage: true, element, draw };
  await livePage(main, signal, id, view);
}

/** Where trips move on by the clock, a driver who taps is still at the stage last tapped. */
function knownStage({ live }, trip) {
  const ticketed = STAGES.findLast(({ time }) => trip.actual.includes(time));
  return live.tracking === "planned" && ticketed ? ticketed.status : trip.status;
}

/** The trip that the truck is on, or else its next, with its `stage` and the `next` of `STAGES`. */
function tripInHand({ trips }, stageOf) {
  const lastBegun = trips.findLastIndex((trip) => stageOf(trip) !== "planned");
  const trip = trips.slice(Math.max(lastBegun, 0)).find((each) => stageOf(each) !== "at_plant");
  return trip && { trip, stage: stageOf(trip), next: STAGES[rankOf(stageOf(trip)) + 1] };
}

function notices(day, truck) {
  const outage = outageOf(day, truck);
  const until = Number.isFinite(outage?.end) ? `until ${day.clock.time(outage.end)}` : "for today";
  const isLatest = (lost) =>
    lost.truck === truck &&
    !truck.trips.some((trip) => trip.status !== "planned" && trip.load_start > lost.load_start);
  return [
    outage && notice("error", `This truck is out of use ${until}.`),
    ...[...day.lost.values()]
      .filter(isLatest)
      .map(({ order }) =>
        notice("warning", `Your load for ${order.name} is lost. Do not pour it.`),
      ),
  ];
}
