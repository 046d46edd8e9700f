// What can change about the roads. The form of an event is told in events.js.

import { labelledBox } from "../forms/box.js";
import { FIELDS, LOCATION, TRAFFIC_HINT, TRAVEL_SOURCE } from "../forms/fields.js";
import { fill, h } from "../lib/dom.js";
import { copy } from "../lib/json.js";
import { button, iconButton } from "../lib/widgets.js";
import { placesIn } from "../map/places.js";
import { amend } from "./body.js";

const PERIOD = FIELDS.traffic.map((each) =>
  each.key === "factor" ? { ...each, label: "Factor" } : each,
);

export const ROAD_EVENTS = {
  traffic: {
    title: "Traffic",
    symbol: "road",
    form(values, day, others) {
      // Each holds all the day's periods, so a second would replace the first.
      if (others.some((other) => other.traffic))
        throw new Error("Traffic is in this re-plan already.");
      const { traffic = [], travel_source: source } = day.problem;
      Object.assign(values, { traffic: copy(traffic), travel_source: source });
      return [
        h("p.muted", {}, TRAFFIC_HINT),
        periodRows(values.traffic, day),
        labelledBox(TRAVEL_SOURCE, values, day),
      ];
    },
    apply({ traffic, travel_source: source = "straight" }, body, { problem }) {
      body.traffic = traffic.filter((period) => Object.keys(period).length);
      if (source !== (problem.travel_source ?? "straight")) body.travel_source = source;
      return ["traffic", "travel_source"];
    },
  },

  // It comes from the map, as `{list, id, changes}`.
  locate: {
    title: "New position",
    symbol: "pin",
    isOffered: () => false,
    form: ({ id, changes }, day) => [
      h("p", {}, placesIn(day.problem).get(id).title),
      labelledBox(LOCATION, changes, day),
      Object.values(changes).includes(null) && h("p.muted", {}, "Its typed drive is dropped."),
    ],
    apply: ({ list, id, changes }, body) => amend(body, list, id, changes),
  },
};

/** Boxes that edit `periods` in place. One that is left empty is not sent, and so has no path. */
function periodRows(periods, day) {
  const rows = h("div.stack", { oninput: number });

  function number() {
    let index = 0;
    for (const [at, period] of periods.entries()) {
      rows.children[at].dataset.path = Object.keys(period).length ? `traffic[${index++}]` : "none";
    }
  }

  function draw() {
    const remove = (index) => () => {
      periods.splice(index, 1);
      draw();
      add.focus();
    };
    const row = (period, index) =>
      h(
        "div.period",
        { role: "group", "aria-label": `Period ${index + 1}` },
        PERIOD.map((each) => labelledBox(each, period, day)),
        iconButton(`Remove period ${index + 1}`, "trash", remove(index)),
      );
    fill(rows, periods.map(row));
    number();
  }

  function addOne() {
    periods.push({});
    draw();
    rows.lastChild.querySelector("input").focus();
  }

  const add = button("Add period", addOne, { symbol: "plus" });
  if (!periods.length) periods.push({});
  draw();
  return [rows, add];
}
