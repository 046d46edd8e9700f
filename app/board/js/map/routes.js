// The roads that legs take, asked of the service a batch at a time and kept while the map is.

import { isOutage, post } from "../lib/api.js";

const BATCH = 50;
/** A larger day gets these, and the routes of whatever is chosen. */
const MOST_LEGS = 1000;
const RETRY_MS = 30_000;

const asLocation = ([lat, lon]) => ({ lat, lon });

export class Routes {
  /** Why there are no routes, for as long as the router is away. */
  fault = null;
  isOn = false;
  #lines = new Map();
  #wanted = [];
  #isAsking = false;
  #retry;
  #onChange;
  #signal;

  constructor(onChange, signal) {
    [this.#onChange, this.#signal] = [onChange, signal];
    signal.addEventListener("abort", () => clearTimeout(this.#retry));
  }

  /** The leg's points. Null where it is drawn straight, and undefined while it is awaited. */
  lineOf({ key }) {
    if (!this.isOn) return null;
    return this.#lines.has(key) || !this.fault ? this.#lines.get(key) : null;
  }

  get isBusy() {
    return this.#isAsking && !this.fault;
  }

  /** `legs` replace those that were wanted before, and are asked for in their order. */
  want(legs, isOn) {
    this.isOn = isOn;
    const distinct = new Map(legs.map((leg) => [leg.key, leg]));
    this.#wanted = isOn ? [...distinct.values()].slice(0, MOST_LEGS) : [];
    if (!isOn) this.fault = null;
    if (!this.fault) this.ask();
  }

  async ask() {
    if (this.#isAsking || !this.#missing().length) return;
    clearTimeout(this.#retry);
    this.#isAsking = true;
    try {
      for (let legs = this.#missing(); legs.length; legs = this.#missing()) {
        await this.#fetch(legs);
        this.fault = null;
        if (this.#missing().length) this.#onChange();
      }
    } catch (error) {
      if (this.#signal.aborted) return;
      if (error.status === undefined) throw error;
      this.fault = error.message;
      if (isOutage(error)) this.#retry = setTimeout(() => this.ask(), RETRY_MS);
    } finally {
      this.#isAsking = false;
    }
    this.#onChange();
  }

  #missing() {
    return this.#wanted.filter(({ key }) => !this.#lines.has(key)).slice(0, BATCH);
  }

  async #fetch(legs) {
    const stated = legs.map(({ from, to }) => ({ from: asLocation(from), to: asLocation(to) }));
    const { routes } = await post("/travel/routes", { legs: stated }, this.#signal);
    for (const [index, { line }] of routes.entries()) {
      this.#lines.set(legs[index].key, line?.length ? line : null);
    }
  }
}
