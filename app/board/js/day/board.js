// A live day on the screen: alerts and orders at the side, the chart, and the day's figures.

import { demandCharts } from "../charts/demand.js";
import { Choice } from "../job/choice.js";
import { figures } from "../job/figures.js";
import { orderList } from "../job/order-list.js";
import { CHANGES, VIEWS, views } from "../job/views.js";
import { warnings } from "../job/workspace.js";
import { fill, h, keepingFocus } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { changedTrips } from "../live/changes.js";
import { riskView } from "../live/risk.js";
import { mapView } from "../map/view.js";
import { alertList } from "./alerts.js";
import { fleetView } from "./fleet.js";
import { moveByDragging, moveByKeys } from "./gestures.js";
import { findTrip } from "./join.js";
import { truckLayout } from "./layouts.js";
import { logView } from "./log.js";
import { Mover } from "./move.js";
import { nowKeeper } from "./now.js";
import { liveGroups } from "./order-groups.js";
import { liveStrip } from "./strip.js";
import { truckFilter } from "./truck-filter.js";

/** A ticket moves the times of its own trip, which is no news. */
const changedAhead = (day) =>
  new Set([...changedTrips(day)].filter((id) => day.trips.get(id)?.status === "planned"));

/** `desk` is from desk.js, and `latest()` gives the joined day. */
export function liveBoard(id, desk, latest, signal) {
  const { send, report, locate } = desk;
  const choice = new Choice(onChoice);
  const alerts = alertList(send, revealAlert);
  const orders = orderList(choice, liveGroups);
  const strip = liveStrip(choice, { send, report, move, locate });
  const filter = truckFilter(drawViews);
  const map = mapView(
    { choice, groupsOf: liveGroups, isLive: true, locator: () => locate },
    signal,
  );
  let risk = null;
  const plan = views(
    {
      trucks: { ...VIEWS.trucks, layout: truckLayout(filter.trucksOf), tools: filter.element },
      orders: VIEWS.orders,
      map,
      bays: { ...VIEWS.bays, label: "Bays" },
      fleet: { label: "Fleet", draw: fleetView(desk) },
      log: { label: "Log", draw: logView(id, send, signal) },
      drivers: VIEWS.drivers,
      risk: { label: "Risk", draw: drawRisk },
      changes: { ...CHANGES, label: "Changes" },
    },
    choice,
    signal,
    changedAhead,
  );
  const { surfaces } = plan.gantt;
  const mover = new Mover(surfaces.overlay, latest, send, signal);
  const now = nowKeeper(plan.gantt, latest);
  moveByDragging(surfaces, mover, latest);
  moveByKeys(surfaces.frame, mover, latest);

  const [below, notes] = [h("div.slot"), h("div.slot")];
  const showNotes = keyed(notes);
  const main = h("section.card.views", { hidden: true }, plan.parts, strip.element);
  const side = h("aside.card.side", { hidden: true }, desk.task, orders.element);
  const element = h(
    "div.slot",
    {},
    h("div.board.live-board", {}, h("div.beside", {}, alerts.element, mover.element, side), main),
    notes,
    below,
  );

  /** A simulation is too much work for every plan, so it runs when the view is opened. */
  function drawRisk() {
    const addSlack = (values) => send({ type: "change", ...values });
    if (!risk?.isConnected) risk = riskView(`/days/${id}`, latest, addSlack, signal);
    return risk;
  }

  function move(trip) {
    mover.propose(latest().trips.get(trip));
    mover.element.querySelector("select").focus();
  }

  function revealAlert({ order, trip }) {
    const found = findTrip(latest(), trip);
    if (filter.trucksOf(latest()).length < latest().trucks.length) filter.clear();
    plan.showChart();
    choice.set(found?.order.id ?? order, found?.id);
  }

  function onChoice() {
    if (choice.trip !== null && choice.trip !== mover.trip) mover.cancel();
    strip.show(latest());
    choice.paint(orders.element);
    plan.paint();
  }

  function drawViews() {
    keepingFocus(main, () => plan.show(latest()));
    mover.draw();
  }

  function showPlan(day) {
    main.hidden = side.hidden = false;
    filter.show(day);
    drawViews();
    now.follow();
    keepingFocus(side, () => orders.show(day));
    strip.show(day);
    const { warnings: messages } = day.plan;
    showNotes([{ key: messages, draw: () => h("div.slot", {}, warnings(messages)) }]);
    fill(below, figures(day), demandCharts(day));
  }

  function drawNow() {
    now.follow();
    map.drawNow();
  }

  function onEscape({ key }) {
    if (key !== "Escape" || !latest()) return;
    if (mover.trip) mover.cancel();
    else choice.clear();
  }

  // A move takes the place of the forms.
  desk.task.addEventListener("open", () => mover.cancel());
  addEventListener("keydown", onEscape, { signal });
  return { element, showPlan, showAlerts: alerts.show, drawNow };
}
