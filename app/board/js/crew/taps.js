// Reporting a trip's stage with one tap, which shows at once, whether or not it has been sent.

import { newEventId } from "../day/feed.js";
import { rankOf } from "../day/stages.js";
import { fill, h } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { button, notice } from "../lib/widgets.js";
import { isUnsent, openOutbox } from "./outbox.js";

/** A second tap as soon as this is taken for a slip of the finger. */
const HOLD_MS = 1500;

/** `redraw()` is called when a tap, or the end of the hold after it, changes what is shown. */
export function tapper(redraw, signal) {
  const [receipt, refusal] = [h("div.receipt", { role: "status" }), h("div.slot")];
  const showReceipt = keyed(receipt);
  const { taps, queue } = openOutbox(redraw, onRefusal, signal);
  let holding = null;

  function onRefusal(tap, error) {
    const cause = error.errors[0]?.message ?? error.message;
    fill(
      refusal,
      notice("error", h("b", { role: "alert" }, `Not recorded: ${tap.words}. `), cause),
    );
  }

  function hold() {
    clearTimeout(holding);
    holding = setTimeout(() => {
      holding = null;
      redraw();
    }, HOLD_MS);
  }

  /** `status`, as the taps that the plan does not yet cover have changed it. */
  function stageOf(day, trip, status = trip.status) {
    const isPending = (tap) =>
      tap.day === day.live.id &&
      tap.event.trip === trip.id &&
      (isUnsent(tap) || tap.version > day.plan.version);
    const after = (stage, { event, takenBack, before }) => {
      if (takenBack) return stage === event.status ? before : stage;
      return rankOf(event.status) > rankOf(stage) ? event.status : stage;
    };
    return taps.filter(isPending).reduce(after, status);
  }

  /** `stage` is one of `STAGES`. It names the truck, in case the load has just gone to another. */
  function report(day, trip, before, stage, words) {
    if (holding) return;
    hold();
    fill(refusal);
    // A replay's clock is not the real one: the service gives the time, once that has started.
    const when = day.readNow() ?? trip[stage.time];
    const isStated = day.live.clock === "wall" || day.now === null;
    const event = {
      id: newEventId(),
      type: "ticket",
      trip: trip.id,
      truck: trip.truck.id,
      status: stage.status,
      at: isStated ? `${new Date(when).toISOString().slice(0, 19)}Z` : undefined,
    };
    const tap = { day: day.live.id, event, before, tappedAt: Date.now() };
    queue({ ...tap, words: `${words} at ${day.clock.time(when)}` });
  }

  function takeBack(tap) {
    hold();
    queue(Object.assign(tap, { takenBack: true }));
  }

  /** The last tap, whether the service has it, and the way to undo it. */
  function draw() {
    const last = taps.at(-1);
    const waiting = taps.filter(isUnsent).length;
    const fate = waiting ? `Not sent yet${waiting > 1 ? ` (${waiting})` : ""}. Trying…` : "Sent";
    const words = last && `${last.takenBack ? "Undone: " : ""}${last.words}`;
    const parts = [
      { key: [words], draw: () => h("span", {}, words) },
      { key: fate, draw: () => h(waiting ? "b.unsent" : "b.sent", {}, fate) },
      !last?.takenBack && { key: last?.event.id, draw: () => button("Undo", () => takeBack(last)) },
    ];
    showReceipt(last ? parts.filter(Boolean) : []);
  }

  return {
    element: [refusal, receipt],
    stageOf,
    report,
    draw,
    hold,
    isHeld: () => holding !== null,
  };
}
