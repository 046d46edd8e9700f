// Giving a load to another truck, plant or time. What that would break or cost is shown first.

import { place } from "../charts/axis.js";
import { tripName } from "../charts/trip-card.js";
import { labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { time } from "../forms/types.js";
import { post } from "../lib/api.js";
import { fill, h, setStyle } from "../lib/dom.js";
import { button, failure, guarded, submitButton } from "../lib/widgets.js";
import { pick } from "../live/pickers.js";
import { verdict } from "./verdict.js";

/** A preview takes a search, so none is asked for while the load is still on its way. */
const PAUSE_MS = 250;
const LOADS_AT = field("load_start", "Loads at", time, "as planned");

/** `overlay` is the chart's, `latest()` gives the joined day, and `send(event)` stores one. */
export class Mover {
  #move = null;
  #isAllowed = false;
  #asking = new AbortController();
  #timer;
  #opener;
  #title = h("b");
  #boxes = h("div.boxes", { oninput: () => this.#onChange() });
  #verdict = h("div.verdict", { role: "status" });
  #keep = submitButton("Keep");
  #force = button("Force it", () => this.#store({ force: true }), { symbol: "alert" });
  #ghost = h("div.ghost", { hidden: true });

  element = h(
    "form.move",
    { hidden: true, "aria-label": "Move a load", onsubmit: guarded(() => this.keep()) },
    this.#title,
    this.#boxes,
    this.#verdict,
    h(
      "div.actions",
      {},
      this.#keep,
      this.#force,
      button("Cancel", () => this.cancel()),
    ),
  );

  constructor(overlay, latest, send, signal) {
    Object.assign(this, { overlay, latest, send, signal });
    overlay.append(this.#ghost);
  }

  /** The id of the trip that is being moved, if one is. */
  get trip() {
    return this.#move?.trip;
  }

  /** The truck and the instant of loading that `trip` has, or is being moved to. */
  placeOf(trip) {
    const move = this.trip === trip.id ? this.#move : {};
    const start = this.latest().clock.read(move.load_start);
    return {
      truck: move.truck ?? trip.truck.id,
      start: Number.isNaN(start) ? trip.load_start : start,
    };
  }

  /** With a `start` that is the trip's own, its time is left as the plan has it. */
  propose(trip, { truck, start } = this.placeOf(trip)) {
    const day = this.latest();
    const plant = this.trip === trip.id ? this.#move.plant : trip.plant.id;
    const loadStart = start === trip.load_start ? undefined : new Date(start).toISOString();
    const move = { trip: trip.id, truck, plant, load_start: loadStart };
    if (JSON.stringify(move) === JSON.stringify(this.#move)) return;
    if (!this.#move) this.#opener = document.activeElement;
    this.#move = move;
    fill(this.#title, `Move: ${tripName(trip)}`);
    fill(
      this.#boxes,
      pick("Truck", move, "truck", day.trucks),
      day.plants.length > 1 && pick("Plant", move, "plant", day.plants),
      labelledBox(LOADS_AT, move, day),
    );
    this.element.hidden = false;
    this.#onChange();
  }

  keep() {
    return this.#isAllowed && this.#store();
  }

  cancel() {
    const hadFocus = this.element.contains(document.activeElement);
    this.#stopAsking();
    this.#move = null;
    this.element.hidden = this.#ghost.hidden = true;
    if (hadFocus) this.#opener.focus({ preventScroll: true });
  }

  /** Draws the load's outline where it would go. Call it whenever the chart has been drawn. */
  draw() {
    const day = this.latest();
    const trip = day.trips.get(this.trip);
    const { truck, start } = trip ? this.placeOf(trip) : {};
    const row =
      trip && this.overlay.parentElement.querySelector(`[data-truck="${CSS.escape(truck)}"]`);
    this.#ghost.hidden = !row;
    if (!row) return;
    setStyle(this.#ghost, {
      ...place({ start, end: start + trip.wash_end - trip.load_start }, day),
      top: `${row.offsetTop + row.offsetHeight}px`,
    });
    fill(this.#ghost, day.clock.time(start));
  }

  reveal() {
    this.#ghost.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  #stopAsking() {
    clearTimeout(this.#timer);
    this.#asking.abort();
    this.#asking = new AbortController();
  }

  #onChange() {
    this.#stopAsking();
    this.#say("asking", h("span.muted", {}, "Checking…"));
    this.#timer = setTimeout(() => this.#preview(), PAUSE_MS);
    this.draw();
  }

  #say(outcome, ...words) {
    this.#isAllowed = outcome === "allowed";
    this.#keep.disabled = !this.#isAllowed;
    this.#force.hidden = outcome !== "refused";
    this.#ghost.dataset.outcome = outcome;
    fill(this.#verdict, words);
  }

  async #preview() {
    const until = AbortSignal.any([this.signal, this.#asking.signal]);
    try {
      const preview = await post(`/days/${this.latest().id}/previews`, this.#move, until);
      const outcome = preview.violations.length ? "refused" : "allowed";
      this.#say(outcome, verdict(this.latest(), this.trip, preview));
    } catch (error) {
      if (!until.aborted) this.#say("failed", failure(error));
    }
  }

  async #store(extra) {
    const move = this.#move;
    try {
      await this.send({ type: "assign", ...move, ...extra });
      if (this.#move === move) this.cancel();
    } catch (error) {
      if (error.status !== 422) throw error;
      // The day has changed since the preview.
      if (this.#move === move) this.#onChange();
    }
  }
}
