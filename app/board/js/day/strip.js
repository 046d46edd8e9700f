// Under the chart: the chosen trip, order or vehicle, and what can be done about it.

import { aboutOrder, aboutTrip, aboutVehicle } from "../job/chosen-strip.js";
import { siteDetails } from "../job/site.js";
import { h } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { badge, button, iconButton } from "../lib/widgets.js";
import { find } from "../live/body.js";
import { actionPart, orderActions, pumpActions, tripActions, truckActions } from "./actions.js";
import { keepingPlace } from "./focus.js";
import { findTrip } from "./join.js";
import { standingOf } from "./stages.js";

export function stageBadge(trip) {
  const { tone, symbol, words } = standingOf(trip);
  return badge(tone, symbol, words);
}

function subjectOf(day, { vehicle, trip, order }) {
  if (trip) return [aboutTrip(day, trip), tripActions(day, trip)];
  if (order) return [aboutOrder(day, order), orderActions(day, order)];
  const actions = vehicle.isPump ? pumpActions(vehicle) : truckActions(day, vehicle);
  return [aboutVehicle(day, vehicle), actions];
}

export function liveStrip(choice, desk) {
  const element = h("div.chosen", { hidden: true });
  const showParts = keyed(element);

  function show(day) {
    const order = find(day.orders, choice.order);
    const vehicle = day.vehicles.find(({ key }) => key === choice.vehicle);
    element.hidden = !order && !vehicle;
    if (element.hidden) return;
    const trip = findTrip(day, choice.trip);
    const [{ title, facts }, actions] = subjectOf(day, { vehicle, trip, order });
    const heading = () =>
      h("p", {}, h("b", {}, title, " ", trip && stageBadge(trip)), h("span.muted", {}, facts));
    const toOrder = () => button("Whole order", () => choice.set(order.id), { look: "link" });
    const parts = [
      { key: [title, facts, trip && standingOf(trip)], draw: heading },
      ...actions.map((each) => actionPart(each, desk)),
      ...(trip ? [{ key: order.id, draw: toOrder }] : []),
      { key: null, draw: () => iconButton("Clear the choice", "close", () => choice.clear()) },
      ...(order ? [{ key: order.asked, draw: () => siteDetails(order) ?? h("span.slot") }] : []),
    ];
    keepingPlace(element, () => showParts(parts));
  }

  return { element, show };
}
