// The day's name, whether what is shown is up to date, and the ways out of the page.

import { download } from "../lib/api.js";
import { Clock } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { joined, longDate } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { badge, button } from "../lib/widgets.js";
import { usesRoads } from "../map/sources.js";
import { nowOf } from "./feed.js";

export const dayName = (day) => day.name || "Untitled day";

function freshness({ day, plan, connected }) {
  if (!connected) return ["bad", "alert", "No connection. Trying again…"];
  if (!plan) return ["info", "replan", "Planning"];
  return plan.version < day.version ? ["info", "replan", "Re-planning"] : ["good", "check", "Live"];
}

/** `desk` is the dispatcher's: see desk.js. The `foot` goes at the end of the page. */
export function dayHeader(day, desk) {
  const clock = new Clock(day.timezone, day.date);
  const signs = h("span.signs", { role: "status" });
  const showSigns = keyed(signs);
  const facts = h("span");
  const link = (page, label) => [" · ", h("a", { href: `/days/${day.id}/${page}` }, label)];
  const foot = downloads(day);
  const actions = h(
    "div.actions",
    { hidden: true },
    desk.lastAction,
    desk.loadSheet,
    button("Truck down", () => desk.report("truckDown", {}), { symbol: "truck" }),
    button("Plant down", () => desk.report("plantDown", {}), { symbol: "plant" }),
    button("Traffic", () => desk.report("traffic", {}), { symbol: "road" }),
    button("Take an order", desk.takeOrder, { look: "primary", symbol: "phone" }),
  );
  const element = h(
    "div.page-head.day-head",
    {},
    h(
      "div",
      {},
      h("div.title", {}, h("h1", {}, dayName(day)), signs),
      h(
        "p.muted",
        {},
        facts,
        h(
          "span.on-screen",
          {},
          link("batcher", "Batcher"),
          link("trucks", "Drivers' pages"),
          link("report", "Report"),
        ),
      ),
    ),
    actions,
  );

  /** `state` is the feed's, and `down` has the names of the plants that are down. */
  function show(state, down) {
    const now = nowOf(state.day);
    const looks = [freshness(state), ...down.map((name) => ["bad", "plant", `${name} is down`])];
    showSigns(looks.map((look) => ({ key: look, draw: () => badge(...look) })));
    const zone = `${clock.zone.replaceAll("_", " ")} time`;
    facts.textContent = joined(
      longDate(day.date),
      now === null ? zone : `${clock.time(now)} ${zone}`,
      state.problem && usesRoads(state.problem) && "real roads",
    );
    actions.hidden = foot.hidden = !state.plan;
  }

  return { element, foot, show };
}

function downloads(day) {
  const save = (label, extension) =>
    button(
      label,
      () => download(`/days/${day.id}/plan.${extension}`, `${dayName(day)}.${extension}`),
      { symbol: "download", "aria-label": `Download ${label}` },
    );
  return h(
    "div.actions",
    { hidden: true },
    h("span.muted", {}, "The plan as it stands"),
    h("div.joined", {}, save("Excel", "xlsx"), save("CSV", "csv")),
  );
}
