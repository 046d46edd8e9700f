// Under the chart: the chosen trip or order, and what can be done about it.

import { aboutOrder, aboutTrip } from "../job/chosen-strip.js";
import { siteDetails } from "../job/site.js";
import { h } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { badge, button, iconButton } from "../lib/widgets.js";
import { find } from "../live/body.js";
import { actionPart, orderActions, tripActions } from "./actions.js";
import { keepingPlace } from "./focus.js";
import { findTrip } from "./join.js";
import { standingOf } from "./stages.js";

export function stageBadge(trip) {
  const { tone, symbol, words } = standingOf(trip);
  return badge(tone, symbol, words);
}

export function liveStrip(choice, desk) {
  const element = h("div.chosen", { hidden: true });
  const showParts = keyed(element);

  function show(day) {
    const order = find(day.orders, choice.order);
    element.hidden = !order;
    if (!order) return;
    const trip = findTrip(day, choice.trip);
    const { title, facts } = trip ? aboutTrip(day, trip) : aboutOrder(day, order);
    const heading = () =>
      h("p", {}, h("b", {}, title, " ", trip && stageBadge(trip)), h("span.muted", {}, facts));
    const toOrder = () => button("Whole order", () => choice.set(order.id), { look: "link" });
    const parts = [
      { key: [title, facts, trip && standingOf(trip)], draw: heading },
      ...(trip ? tripActions(day, trip) : orderActions(day, order)).map((each) =>
        actionPart(each, desk),
      ),
      ...(trip ? [{ key: order.id, draw: toOrder }] : []),
      { key: null, draw: () => iconButton("Clear the choice", "close", () => choice.clear()) },
      { key: order.asked, draw: () => siteDetails(order) ?? h("span.slot") },
    ];
    keepingPlace(element, () => showParts(parts));
  }

  return { element, show };
}
