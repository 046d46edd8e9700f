// Under the chart: what is chosen, and what can be done about it.

import { tripName } from "../charts/trip-card.js";
import { h } from "../lib/dom.js";
import { count, joined, minutes } from "../lib/format.js";
import { button, iconButton } from "../lib/widgets.js";
import { askedVolume, kindOf, pumpOf } from "./orders.js";
import { siteDetails } from "./site.js";

/** `report(kind, values)` adds an event to the re-plan; it is null while the job runs. */
export function chosenStrip(day, choice, report) {
  const order = day.orders.find(({ id }) => id === choice.order);
  if (!order) return null;
  const trip = day.trips.get(choice.trip);
  const { title, facts } = trip ? aboutTrip(day, trip) : aboutOrder(day, order);
  const events = trip ? tripEvents(day, trip) : orderEvents(order);
  return h(
    "div.chosen",
    {},
    h("p", {}, h("b", {}, title), h("span.muted", {}, facts)),
    report && events.map(([label, kind, values]) => button(label, () => report(kind, values))),
    iconButton("Clear the choice", "close", () => choice.clear()),
    siteDetails(order),
  );
}

export function aboutTrip({ clock, volume }, trip) {
  return {
    title: tripName(trip),
    facts: joined(
      `Truck ${trip.truck.id}`,
      trip.truck.asked.driver,
      volume(trip.volume),
      `loads ${clock.time(trip.load_start)}`,
      trip.status !== "lost" && `pours ${clock.span(trip.pour_start, trip.pour_end)}`,
      pumpOf(trip.order),
      trip.tentative && "tentative",
    ),
  };
}

function tripEvents({ now }, trip) {
  const hasBegun = now !== null && trip.load_start < now;
  const lock = trip.locked ? ["Unlock", "unlock"] : ["Lock", "lock"];
  return [
    ["Running late", "delay", { trip: trip.id }],
    ["Truck broke down", "breakdown", { truck: trip.truck.id }],
    ["Load lost", "lost", { trip: trip.id }],
    ...(hasBegun ? [] : [[...lock, { trip: trip.id }]]),
  ];
}

export function aboutOrder(day, order) {
  const { name, trips, site_wait_minutes: waited } = order;
  return {
    title: name,
    facts: joined(
      kindOf(order),
      askedVolume(day, order),
      count(trips.length, "load"),
      order.tentative_volume && `${day.volume(order.tentative_volume)} tentative`,
      trips.length && `pours ${day.clock.span(trips[0].pour_start, trips.at(-1).pour_end)}`,
      pumpOf(order),
      waited && `site waits ${minutes(waited)}`,
    ),
  };
}

/** Each is `[label, kind, values]`. */
export function orderEvents(order) {
  const { id, asked, pumpJob } = order;
  const event = (isOffered, label, kind, values = { order: id }) =>
    isOffered && [label, kind, values];
  return [
    event(asked.status === "will_call", "Confirm", "confirm"),
    event(order.isWithdrawn, "Release", "release"),
    event(true, "Change order", "change"),
    event(!order.isWithdrawn, "Hold", "hold"),
    event(order.status !== "cancelled", "Cancel order", "cancel"),
    event(pumpJob && !pumpJob.pump.asked.out_of_service, "Pump down", "pump", {
      pump: pumpJob?.pump.id,
    }),
  ].filter(Boolean);
}
