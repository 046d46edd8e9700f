// The plan, seen one way at a time. The view is part of the page's address.

import { Gantt } from "../charts/gantt.js";
import { LAYOUTS } from "../charts/rows.js";
import { fill, h } from "../lib/dom.js";
import { tabs } from "../lib/tabs.js";
import { changedTrips, changeTable } from "../live/changes.js";
import { driverTable } from "./drivers.js";
import { runSheets } from "./run-sheets.js";

/**
 * A view has a `layout` for the chart, or else `draw(day)`, which may give one element again. Its
 * `tools`, if any, stand beside the tabs. One that `fills` the panel does not scroll in it, and one
 * with `paint()` is told when the choice changes.
 */
export const VIEWS = {
  trucks: { label: "Trucks", layout: LAYOUTS.trucks },
  orders: { label: "Orders", layout: LAYOUTS.orders },
  bays: { label: "Plant bays", layout: LAYOUTS.bays },
  drivers: { label: "Drivers", draw: driverTable },
  sheets: { label: "Run sheets", draw: runSheets },
};
export const CHANGES = { label: "What changed", draw: changeTable };

/** `risk()` gives the view of that name. */
export const jobViews = (problem, risk, map) => ({
  trucks: VIEWS.trucks,
  orders: VIEWS.orders,
  map,
  ...VIEWS,
  risk: { label: "Risk", draw: risk },
  ...(problem.previous_trips && { changes: CHANGES }),
});

/** `outlined(day)` gives the ids of the trips to mark as changed. */
export function views(offered, choice, signal, outlined = changedTrips) {
  const labels = Object.fromEntries(
    Object.entries(offered).map(([key, { label }]) => [key, label]),
  );
  const gantt = new Gantt(choice, signal);
  const scroller = h("div.scrolls", { tabindex: 0 });
  const toolSlot = h("div.slot");
  const asked = new URLSearchParams(location.search).get("view");
  let view = Object.hasOwn(labels, asked) ? asked : "trucks";
  let day;

  const bar = tabs("Views", labels, (chosen) => {
    const { layout, draw, tools, fills } = offered[chosen];
    const isBack = offered[view].fills;
    if (chosen !== view) {
      history.replaceState(null, "", `?view=${chosen}`);
      scroller.scrollTo(0, 0);
    }
    view = chosen;
    gantt.zoomControls.hidden = !layout;
    if (toolSlot.firstChild !== tools) fill(toolSlot, tools);
    if (fills) hold(bar.panel, draw(day));
    else {
      hold(bar.panel, layout ? gantt.element : scroller);
      if (layout) gantt.draw(day, layout, outlined(day));
      else hold(scroller, draw(day));
    }
    choice.paint(bar.panel);
    // What was chosen on the map may be far down a large fleet.
    if (layout && isBack) gantt.reveal();
  });

  return {
    parts: [h("div.card-head", {}, bar.list, toolSlot, gantt.zoomControls), bar.panel],
    gantt,
    choose: bar.choose,
    showChart: () => offered[view].layout || bar.choose("trucks"),
    show(latest) {
      day = latest;
      bar.choose(view);
    },
    paint() {
      choice.paint(bar.panel);
      offered[view].paint?.();
      gantt.reveal();
    },
  };
}

/** Putting an element in again would scroll it back to the top at each new plan. */
function hold(parent, element) {
  if (element.parentElement !== parent) fill(parent, element);
}
