// The outline in the chart of where a load that is being moved would go.

import { place } from "../charts/axis.js";
import { fill, h, setStyle } from "../lib/dom.js";
import { joined } from "../lib/format.js";

export class Ghost {
  #element = h("div.ghost", { hidden: true });
  #overlay;

  constructor(overlay) {
    this.#overlay = overlay;
    overlay.append(this.#element);
  }

  /** `outcome` sets its colour, and `gist` stands after its time. */
  draw(day, trip, { truck, start }, { outcome, gist }) {
    const row = this.#overlay.parentElement.querySelector(`[data-truck="${CSS.escape(truck)}"]`);
    this.#element.hidden = !row;
    this.#markOrigin(trip.id);
    if (!row) return;
    setStyle(this.#element, {
      ...place({ start, end: start + trip.wash_end - trip.load_start }, day),
      top: `${row.offsetTop + row.offsetHeight}px`,
    });
    this.#element.dataset.outcome = outcome;
    fill(this.#element, joined(day.clock.time(start), gist));
  }

  hide() {
    this.#element.hidden = true;
    this.#markOrigin(null);
  }

  #markOrigin(trip) {
    for (const bar of this.#overlay.parentElement.querySelectorAll(".bar[data-trip]")) {
      bar.classList.toggle("moving", bar.dataset.trip === trip);
    }
  }

  reveal() {
    this.#element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
