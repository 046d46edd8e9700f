// The plan, seen one way at a time. The view is part of the page's address.

import { Gantt } from "../charts/gantt.js";
import { LAYOUTS } from "../charts/rows.js";
import { fill, h } from "../lib/dom.js";
import { tabs } from "../lib/tabs.js";
import { changedTrips, changeTable } from "../live/changes.js";
import { driverTable } from "./drivers.js";
import { runSheets } from "./run-sheets.js";

/** `risk()` gives the view of that name. */
export function views(problem, choice, risk, signal) {
  const labels = {
    trucks: "Trucks",
    orders: "Orders",
    bays: "Plant bays",
    drivers: "Drivers",
    sheets: "Run sheets",
    risk: "Risk",
    ...(problem.previous_trips && { changes: "What changed" }),
  };
  const others = { drivers: driverTable, sheets: runSheets, changes: changeTable, risk };
  const gantt = new Gantt(choice, signal);
  const asked = new URLSearchParams(location.search).get("view");
  let view = Object.hasOwn(labels, asked) ? asked : "trucks";
  let day;

  const bar = tabs("Views", labels, (chosen) => {
    if (chosen !== view) history.replaceState(null, "", `?view=${chosen}`);
    view = chosen;
    gantt.zoomControls.hidden = !(view in LAYOUTS);
    if (view in LAYOUTS) {
      // Putting the chart in again would scroll it back to the top at each better plan.
      if (!gantt.element.isConnected) fill(bar.panel, gantt.element);
      gantt.draw(day, view, changedTrips(day));
    } else fill(bar.panel, h("div.scrolls", { tabindex: 0 }, others[view](day)));
    choice.paint(bar.panel);
  });

  return {
    parts: [h("div.card-head", {}, bar.list, gantt.zoomControls), bar.panel],
    choose: bar.choose,
    show(latest) {
      day = latest;
      bar.choose(view);
    },
    paint() {
      choice.paint(bar.panel);
      gantt.reveal();
    },
  };
}
