// Under the chart: what is chosen, and what can be done about it.

import { tripName } from "../charts/trip-card.js";
import { h } from "../lib/dom.js";
import { count, figure, joined, minutes } from "../lib/format.js";
import { button, iconButton } from "../lib/widgets.js";
import { locateLabel } from "../map/locate.js";
import { askedVolume, kindOf, pumpOf } from "./orders.js";
import { siteDetails } from "./site.js";

/**
 * `replan` is false while the job runs. Its `report(kind, values)` adds an event to the re-plan,
 * and `locate(id)` asks where a site is.
 */
export function chosenStrip(day, choice, replan) {
  const order = day.orders.find(({ id }) => id === choice.order);
  const vehicle = day.vehicles.find(({ key }) => key === choice.vehicle);
  const trip = day.trips.get(choice.trip);
  const strip = ({ title, facts }, events, more) =>
    h(
      "div.chosen",
      {},
      h("p", {}, h("b", {}, title), h("span.muted", {}, facts)),
      replan && [
        events.map(([label, kind, values]) => button(label, () => replan.report(kind, values))),
        more,
      ],
      iconButton("Clear the choice", "close", () => choice.clear()),
      order && siteDetails(order),
    );
  if (vehicle) return strip(aboutVehicle(day, vehicle), vehicleEvents(vehicle));
  if (!order) return null;
  if (trip) return strip(aboutTrip(day, trip), tripEvents(day, trip));
  const locate = button(locateLabel(order), () => replan.locate(order.id));
  return strip(aboutOrder(day, order), orderEvents(order), locate);
}

export function aboutVehicle({ clock, volume }, { key, asked, isPump, jobs, trips, segments }) {
  return {
    title: key,
    facts: joined(
      asked.driver,
      isPump ? `${figure(asked.reach, 1)} m` : volume(asked.capacity),
      isPump ? count(jobs.length, "job") : count(trips.length, "load"),
      segments.length > 0 && clock.span(segments[0].start, segments.at(-1).end),
    ),
  };
}

function vehicleEvents({ id, isPump, asked }) {
  if (asked.out_of_service) return [];
  return [
    isPump ? ["Pump down", "pump", { pump: id }] : ["Truck broke down", "breakdown", { truck: id }],
  ];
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
