// The check of the draft, with what the router has to say of a day on real roads.

import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { bullets, notice } from "../lib/widgets.js";
import { usesRoads } from "../map/sources.js";
import { check } from "./errors.js";

const UNAVAILABLE = 503;

/** Its `check(signal)` gives the errors. A router that is away is none, since a job waits for it. */
export function roadCheck(problem) {
  const element = h("div.slot");
  const warn = (title, text) => notice("warning", h("b", {}, title), text);

  async function checkOnRoads(signal) {
    try {
      const errors = await check(problem, signal);
      const { warnings = [] } = errors.length ? {} : await post("/travel", problem, signal);
      fill(element, warnings.length > 0 && warn("Notes from the router", bullets(warnings)));
      return errors;
    } catch (error) {
      if (error.status !== UNAVAILABLE) throw error;
      fill(element, warn("The roads could not be checked. ", error.message));
      return [];
    }
  }

  return {
    element,
    check(signal) {
      if (usesRoads(problem)) return checkOnRoads(signal);
      fill(element);
      return check(problem, signal);
    },
  };
}
