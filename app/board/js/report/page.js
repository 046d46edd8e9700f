// A live day's report: its first plan beside what has happened, and how it is expected to end.

import { livePage } from "../crew/follow.js";
import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { button, failure } from "../lib/widgets.js";
import { sections } from "./tables.js";

/** A busy day has a new plan every second, and nobody reads a report that fast. */
const LEAST_AGE_MS = 3000;

export async function reportPage(main, signal, id) {
  const [fault, body] = [h("div.slot"), h("div.stack")];
  let compared = "actual";
  let shown = {};
  let isResting = false;

  function show() {
    const scrolled = [...body.querySelectorAll(".scrolls")].map((part) => part.scrollLeft);
    fill(body, sections(shown.report, shown.day, compared));
    body.querySelectorAll(".scrolls").forEach((part, index) => {
      part.scrollLeft = scrolled[index] ?? 0;
    });
  }

  async function draw(day) {
    if (isResting || day.plan === shown.day?.plan) return;
    isResting = true;
    try {
      shown = { day, report: await get(`/days/${day.live.id}/report`, signal) };
      fill(fault);
      show();
    } catch (error) {
      if (!signal.aborted) fill(fault, failure(error));
    }
    setTimeout(() => (isResting = false), LEAST_AGE_MS);
  }

  const sides = Object.entries({ actual: "So far", forecast: "Expected" }).map(([side, label]) => {
    const choose = ({ currentTarget }) => {
      compared = side;
      for (const each of sides) each.ariaPressed = each === currentTarget;
      if (shown.report) show();
    };
    return button(label, choose, { "aria-pressed": side === compared });
  });
  const actions = h(
    "div.actions",
    {},
    h("span.muted", {}, "Orders and trucks"),
    h("div.joined", {}, sides),
    button("Print", () => print(), { symbol: "print" }),
  );
  const view = { title: "Report", look: "report", actions, element: [fault, body], draw };
  await livePage(main, signal, id, view);
}
