/** The order, and perhaps the trip, that the dispatcher has chosen. It outlives each redrawing. */
export class Choice {
  order = null;
  trip = null;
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
    [this.order, this.trip] = [order, trip];
    this.#onChange();
  }

  clear() {
    this.set(null);
  }

  /** Marks what is drawn under `root`, by its `data-order` and `data-trip`. */
  paint(root) {
    root.classList.toggle("has-choice", this.order !== null);
    for (const element of root.querySelectorAll("[data-order]")) {
      const { order, trip } = element.dataset;
      element.classList.toggle("lit", order === this.order);
      element.ariaPressed = trip === undefined ? order === this.order : trip === this.trip;
    }
  }
}
