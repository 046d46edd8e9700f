// Giving a load to another truck, plant or time. What that would break or cost is shown first.

import { tripName } from "../charts/trip-card.js";
import { labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { time } from "../forms/types.js";
import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { button, guarded, submitButton } from "../lib/widgets.js";
import { pick } from "../live/pickers.js";
import { Ghost } from "./ghost.js";
import { asking, failed, verdict } from "./verdict.js";

/** A preview takes a search, so none is asked for while the load is still on its way. */
const PAUSE_MS = 250;
const LOADS_AT = field("load_start", "Loads at", time, "as planned");
const TOO_LATE = { message: "Meanwhile this load has begun, or has left the plan." };

/** `overlay` is the chart's, `latest()` gives the joined day, and `send(event)` stores one. */
export class Mover {
  #move = null;
  #verdict;
  #asking = new AbortController();
  #timer;
  #opener;
  #title = h("h2");
  #boxes = h("div.boxes", { oninput: () => this.#onEdit() });
  #words = h("div.verdict.scrolls", { role: "status" });
  #keep = submitButton("Keep");
  #force = button("Force it", () => this.#store({ force: true }), { symbol: "alert" });

  element = h(
    "form.card.move",
    { hidden: true, "aria-label": "Move a load", onsubmit: guarded(() => this.#submit()) },
    this.#title,
    this.#boxes,
    this.#words,
    h(
      "div.actions",
      {},
      this.#keep,
      this.#force,
      button("Cancel", () => this.cancel()),
    ),
  );

  constructor(overlay, latest, send, signal) {
    Object.assign(this, { ghost: new Ghost(overlay), latest, send, signal });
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

  cancel() {
    const hadFocus = this.element.contains(document.activeElement);
    this.#stopAsking();
    this.#move = null;
    this.element.hidden = true;
    this.ghost.hide();
    if (hadFocus) this.#opener.focus({ preventScroll: true });
  }

  /** Call it whenever the chart has been drawn. */
  draw() {
    if (!this.#move) return;
    const day = this.latest();
    const trip = day.trips.get(this.trip);
    if (trip?.status === "planned") this.ghost.draw(day, trip, this.placeOf(trip), this.#verdict);
    else {
      this.#stopAsking();
      this.#show(failed(TOO_LATE));
      this.ghost.hide();
    }
  }

  #stopAsking() {
    clearTimeout(this.#timer);
    this.#asking.abort();
    this.#asking = new AbortController();
  }

  #onEdit() {
    this.#onChange();
    this.ghost.reveal();
  }

  #onChange() {
    this.#stopAsking();
    this.#timer = setTimeout(() => this.#preview(), PAUSE_MS);
    this.#show(asking());
    this.draw();
  }

  #show(answer) {
    this.#verdict = answer;
    this.#keep.disabled = answer.outcome !== "allowed";
    this.#force.hidden = answer.outcome !== "refused";
    fill(this.#words, answer.words);
  }

  async #preview() {
    const until = AbortSignal.any([this.signal, this.#asking.signal]);
    const answer = await post(`/days/${this.latest().id}/previews`, this.#move, until).then(
      (preview) => verdict(this.latest(), this.trip, preview),
      failed,
    );
    if (until.aborted) return;
    this.#show(answer);
    this.draw();
  }

  async #submit() {
    if (this.#verdict.outcome === "allowed") await this.#store();
  }

  async #store(extra) {
    const move = this.#move;
    try {
      await this.send({ type: "assign", ...move, ...extra });
      if (this.#move === move) this.cancel();
    } catch (error) {
      // The day has changed since the preview.
      if (error.status === 422 && this.#move === move) this.#onChange();
      throw error;
    }
  }
}
