// What can be done about a trip, an order, a truck or a plant. An action has a `label`, and one of:
// the `event` to send, the `report` whose form opens with `values`, the trip to `move`, the place to
// `locate`, an `href`.

import { orderEvents } from "../job/chosen-strip.js";
import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { locateLabel } from "../map/locate.js";
import { outageOf } from "./join.js";
import { hasBegun } from "./order-groups.js";
import { isLoaded, nextStage } from "./stages.js";

const WITHDRAWING = { hold: "hold", cancel: "cancelled" };
const MAKING_FIRM = { confirm: "firm", release: "firm" };

const offered = (...actions) => actions.flat().filter(Boolean);

/** `desk` is `{send, report, move, locate}`. */
export function actionPart(action, desk) {
  const { label, event, report, values, move, locate, href, look } = action;
  const act = () => {
    if (event) return desk.send(event);
    if (locate !== undefined) return desk.locate(locate);
    return report ? desk.report(report, { ...values }) : desk.move(move);
  };
  return {
    key: action,
    draw: () => (href ? h("a", { href }, label) : button(label, act, { look })),
  };
}

export function nextTicket(trip) {
  const stage = trip && nextStage(trip);
  return (
    stage && { label: stage.action, event: { type: "ticket", trip: trip.id, status: stage.status } }
  );
}

export function tripActions(day, trip) {
  const { id, status } = trip;
  const ticket = nextTicket(trip);
  return offered(
    ticket && { ...ticket, look: "primary" },
    status === "planned" && { label: "Move", move: id },
    status === "planned" &&
      (trip.assigned
        ? { label: "Release load", event: { type: "release", trip: id } }
        : { label: "Lock", event: { type: "assign", trip: id, truck: trip.truck.id } }),
    ticket &&
      status !== "planned" && { label: "Running late", report: "delay", values: { trip: id } },
    isLoaded(trip) && { label: "Load lost", report: "lost", values: { trip: id } },
    truckActions(day, trip.truck),
  );
}

export function orderActions(day, order) {
  const { id, asked } = order;
  const change = (fields) => ({ type: "order", order: { id, ...fields } });
  // An order whose start has passed, or that has none, is given one as it is made firm.
  const statuses = {
    ...WITHDRAWING,
    ...((hasBegun(order) || order.wanted > day.now) && MAKING_FIRM),
  };
  const usual = orderEvents(order).map(([label, kind, values]) =>
    kind in statuses
      ? { label, event: change({ status: statuses[kind] }) }
      : { label, report: kind, values },
  );
  return offered(
    !order.isWithdrawn && { label: "Plus load", report: "plus", values: { order: id } },
    asked.plus_volume > 0 && { label: "No plus needed", event: change({ plus_volume: null }) },
    usual,
    { label: locateLabel(order), locate: id },
  );
}

export function truckActions(day, truck) {
  const { id } = truck;
  return [
    outageOf(day, truck)
      ? { label: "Truck up", event: { type: "truck_up", truck: id } }
      : { label: "Truck down", report: "truckDown", values: { truck: id } },
    { label: "Driver's page", href: `/days/${day.id}/trucks/${encodeURIComponent(id)}` },
  ];
}

export const plantActions = (day, plant) => [
  outageOf(day, plant)
    ? { label: "Plant up", event: { type: "plant_up", plant: plant.id } }
    : { label: "Plant down", report: "plantDown", values: { plant: plant.id } },
  { label: locateLabel(plant), locate: plant.id },
];

export const pumpActions = ({ id, asked }) => [
  asked.out_of_service
    ? { label: "Pump up", event: { type: "change", pumps: [{ id, out_of_service: false }] } }
    : { label: "Pump down", report: "pump", values: { pump: id } },
];
