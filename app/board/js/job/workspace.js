// A plan on the screen: its figures, the orders or a live task at the side, and the charts.

import { demandCharts } from "../charts/demand.js";
import { fill, h, keepingFocus } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { bullets, notice } from "../lib/widgets.js";
import { changeSummary } from "../live/changes.js";
import { quotePanel } from "../live/quote.js";
import { replanPanel } from "../live/replan.js";
import { riskView } from "../live/risk.js";
import { taskPane } from "../live/task.js";
import { locatePlace } from "../map/locate.js";
import { mapView } from "../map/view.js";
import { Choice } from "./choice.js";
import { chosenStrip } from "./chosen-strip.js";
import { figures } from "./figures.js";
import { orderList, planGroups } from "./order-list.js";
import { runSheets } from "./run-sheets.js";
import { jobViews, views } from "./views.js";

const TASKS = {
  quote: { title: "Quote an order", make: quotePanel },
  replan: { title: "Re-plan", make: replanPanel },
};

export function workspace(jobId, problem, signal) {
  const [top, strip, demand] = [0, 1, 2].map(() => h("div.slot"));
  const task = taskPane();
  const printed = h("div.on-paper");
  const choice = new Choice(paint);
  const orders = orderList(choice);
  const locator = () => (isFinal ? locate : null);
  const map = mapView({ choice, groupsOf: planGroups, isLive: false, locator }, signal);
  const plan = views(jobViews(problem, risk, map), choice, signal);
  const made = {};
  let day;
  let isFinal = false;

  function risk() {
    if (!isFinal) return h("p.empty", {}, "The risk is worked out when planning has ended.");
    made.risk ??= riskView(
      `/jobs/${jobId}`,
      () => day,
      (values) => open("replan").set(values),
      signal,
    );
    return made.risk;
  }

  /** A task is made once, so that closing it loses nothing that was typed. */
  function open(name) {
    made[name] ??= TASKS[name].make(jobId, day, signal);
    task.open(TASKS[name].title, made[name].element);
    return made[name];
  }

  const report = (kind, values) => open("replan").report(kind, values);

  /** A plan does not change, so a new position is an event of the next one. */
  function locate(id) {
    // Not before the dialog has closed, since until then nothing behind it can take the focus.
    const keep = (move) => void setTimeout(() => report("locate", move));
    return locatePlace(day.problem, id, "Add to a re-plan", keep);
  }

  function paint() {
    fill(strip, chosenStrip(day, choice, isFinal && { report, locate }));
    choice.paint(orders.element);
    plan.paint();
  }

  function show(latest, hasEnded) {
    [day, isFinal] = [latest, hasEnded];
    fill(
      top,
      figures(day),
      changeSummary(day, () => plan.choose("changes")),
      warnings(day.plan.warnings),
    );
    fill(demand, demandCharts(day));
    keepingFocus(element, () => {
      orders.show(day);
      plan.show(day);
    });
    paint();
  }

  const element = h(
    "div.slot",
    { hidden: true, onkeydown: ({ key }) => key === "Escape" && choice.clear() },
    top,
    h(
      "div.board",
      {},
      h("aside.card.side", {}, task.element, orders.element),
      h("section.card.views", {}, plan.parts, strip),
    ),
    demand,
    printed,
  );

  function layOutForPaper() {
    if (!day) return;
    fill(printed, h("h2", {}, "Run sheets"), runSheets(day));
    const folded = top.querySelector("details:not([open])");
    folded?.toggleAttribute("open");
    const restore = () => {
      fill(printed);
      folded?.removeAttribute("open");
    };
    addEventListener("afterprint", restore, { once: true, signal });
  }

  addEventListener("beforeprint", layOutForPaper, { signal });
  return { element, show, open };
}

export function warnings(messages) {
  if (messages.length < 2) return messages.map((message) => notice("warning", message));
  const summary = h("summary", {}, `${count(messages.length, "note")} on this plan`);
  return notice("warning", h("details", {}, summary, bullets(messages)));
}
