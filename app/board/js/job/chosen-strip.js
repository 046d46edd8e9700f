// Under the chart: what is chosen, and what can be done about it.

import { tripName } from "../charts/trip-card.js";
import { h } from "../lib/dom.js";
import { count, joined, minutes } from "../lib/format.js";
import { button, iconButton } from "../lib/widgets.js";

/** `report(kind, values)` adds an event to the re-plan; it is null while the job runs. */
export function chosenStrip(day, choice, report) {
  const order = day.orders.find(({ id }) => id === choice.order);
  if (!order) return null;
  const trip = day.trips.get(choice.trip);
  const { title, facts, events } = trip ? aboutTrip(day, trip) : aboutOrder(day, order);
  return h(
    "div.chosen",
    {},
    h("p", {}, h("b", {}, title), h("span.muted", {}, facts)),
    report && events.map(([label, kind, values]) => button(label, () => report(kind, values))),
    iconButton("Clear the choice", "close", () => choice.clear()),
  );
}

function aboutTrip({ clock, volume, now }, trip) {
  const hasBegun = now !== null && trip.load_start < now;
  const lock = trip.locked ? ["Unlock", "unlock"] : ["Lock", "lock"];
  return {
    title: tripName(trip),
    facts: joined(
      `Truck ${trip.truck.id}`,
      volume(trip.volume),
      `loads ${clock.time(trip.load_start)}`,
      `pours ${clock.span(trip.pour_start, trip.pour_end)}`,
    ),
    events: [
      ["Running late", "delay", { trip: trip.id }],
      ["Truck broke down", "breakdown", { truck: trip.truck.id }],
      ["Load lost", "lost", { trip: trip.id }],
      ...(hasBegun ? [] : [[...lock, { trip: trip.id }]]),
    ],
  };
}

function aboutOrder({ clock, volume }, { id, name, asked, trips, site_wait_minutes: waited }) {
  return {
    title: name,
    facts: joined(
      volume(asked.volume),
      count(trips.length, "load"),
      trips.length && `pours ${clock.span(trips[0].pour_start, trips.at(-1).pour_end)}`,
      waited && `site waits ${minutes(waited)}`,
    ),
    events: [
      ["Change order", "change", { order: id }],
      ["Cancel order", "cancel", { order: id }],
    ],
  };
}
