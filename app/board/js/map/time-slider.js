// The time at which the map shows the fleet. On a live day it follows now until it is moved.

import { place } from "../charts/axis.js";
import { trafficBands } from "../charts/traffic.js";
import { MINUTE } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";

/** A plan opens on its middle load on the way to its site, which is a busy time. */
function busyTime({ trips, start }) {
  const trip = [...trips.values()][Math.floor(trips.size / 2)];
  return trip ? Math.floor((trip.load_end + trip.arrive) / 2 / MINUTE) * MINUTE : start;
}

export class TimeSlider {
  #day;
  #chosen = null;
  #isLive;
  #range = h("input", { type: "range", "aria-label": "Time on the map" });
  #track = h("div.time-track");
  #readout = h("b.time-readout");
  #now;

  constructor(isLive, onChange) {
    const choose = (instant) => {
      this.#chosen = instant;
      this.showTime();
      onChange();
    };
    this.#isLive = isLive;
    this.#now = button("Now", () => choose(null), { hidden: true });
    this.#range.addEventListener("input", () => choose(this.#range.valueAsNumber * MINUTE));
    this.parts = [this.#readout, h("div.time-range", {}, this.#track, this.#range), this.#now];
  }

  get instant() {
    return this.#chosen ?? this.#day.now ?? busyTime(this.#day);
  }

  /** `stages` are those of what is chosen, which show where to drag to. */
  show(day, stages) {
    this.#day = day;
    Object.assign(this.#range, { min: day.start / MINUTE, max: day.end / MINUTE });
    const busy = stages.filter(({ kind }) => kind !== "idle");
    fill(
      this.#track,
      trafficBands(day),
      busy.map((stage) => h("i.busy", { style: place(stage, day) })),
      h("span", {}, day.clock.hour(day.start)),
      h("span", {}, day.clock.hour(day.end)),
    );
    this.showTime();
  }

  showTime() {
    const { clock, now } = this.#day;
    this.#range.value = Math.floor(this.instant / MINUTE);
    this.#readout.textContent = this.#range.ariaValueText = clock.time(this.instant);
    this.#now.hidden = !this.#isLive || now === null;
    this.#now.ariaPressed = this.#chosen === null;
  }
}
