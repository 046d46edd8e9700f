/**
 * What the dispatcher has chosen: an order and perhaps its trip, or else a truck or a pump, by its
 * key. It outlives each redrawing.
 */
export class Choice {
  order = null;
  trip = null;
  vehicle = null;
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  toggle(order, trip = null) {
    const again = this.order === order && (trip === null || this.trip === trip);
    if (again) this.clear();
    else this.set(order, trip);
  }

  set(order, trip = null) {
    [this.order, this.trip, this.vehicle] = [order, trip, null];
    this.#onChange();
  }

  toggleVehicle(key) {
    this.setVehicle(key === this.vehicle ? null : key);
  }

  setVehicle(key) {
    [this.order, this.trip, this.vehicle] = [null, null, key];
    this.#onChange();
  }

  clear() {
    this.set(null);
  }

  /** Marks what is drawn under `root`, by its `data-order`, `data-trip` and `data-vehicle`. */
  paint(root) {
    root.classList.toggle("has-choice", (this.order ?? this.vehicle) !== null);
    for (const element of root.querySelectorAll("[data-order], [data-vehicle]")) {
      const { order, trip, vehicle } = element.dataset;
      const isLit = order === this.order || vehicle === this.vehicle;
      element.classList.toggle("lit", isLit);
      element.ariaPressed = trip === undefined ? isLit : trip === this.trip;
    }
  }
}
