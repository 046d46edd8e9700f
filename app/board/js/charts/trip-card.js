// The details of a trip or a pump's job, beside the bar that the pointer or the keyboard is on.

import { findTrip } from "../day/join.js";
import { standingOf } from "../day/stages.js";
import { pumpOf } from "../job/orders.js";
import { fill, h, setStyle } from "../lib/dom.js";
import { duration, joined } from "../lib/format.js";

const MARGIN = 8;

export const tripName = (trip) =>
  trip.status === "lost"
    ? `Lost load for ${trip.order.name}`
    : `Load ${trip.sequence} of ${trip.order.trips.length} for ${trip.order.name}`;

export const pumpJobName = ({ pump, order }) => `Pump ${pump.id} for ${order.name}`;

export function tripCard() {
  const element = h("div.trip-card", { role: "tooltip", hidden: true });

  function show(day, anchor) {
    const { trip, order } = anchor.dataset;
    const details =
      trip === undefined
        ? aboutPumpJob(day, day.orders.find(({ id }) => id === order).pumpJob)
        : aboutTrip(day, findTrip(day, trip));
    fill(element, details).hidden = false;
    const { left, top, bottom } = anchor.getBoundingClientRect();
    const { width, height } = element.getBoundingClientRect();
    const fitsBelow = bottom + height + 2 * MARGIN < innerHeight;
    setStyle(element, {
      left: `${Math.max(MARGIN, Math.min(left, innerWidth - width - 3 * MARGIN))}px`,
      top: `${fitsBelow ? bottom + MARGIN : Math.max(MARGIN, top - height - MARGIN)}px`,
    });
  }

  return { element, show, hide: () => (element.hidden = true) };
}

const line = (name, value) => [h("dt", {}, name), h("dd", {}, value)];

function aboutPumpJob({ clock }, job) {
  const { trips, asked } = job.order;
  return [
    h("b", {}, pumpJobName(job)),
    h("p", {}, joined(asked.address, job.tentative && "tentative")),
    h(
      "dl",
      {},
      line("On site", clock.span(job.arrive, job.leave)),
      trips.length > 0 && line("Pours", clock.span(trips[0].pour_start, trips.at(-1).pour_end)),
    ),
  ];
}

function aboutTrip(day, trip) {
  const { clock, volume } = day;
  return [
    h("b", {}, tripName(trip)),
    h(
      "p",
      {},
      joined(
        `Truck ${trip.truck.id}`,
        trip.truck.asked.driver,
        volume(trip.volume),
        trip.order.asked.mix,
        pumpOf(trip.order),
        (trip.assigned ?? trip.locked) && "locked",
        trip.tentative && "tentative",
      ),
    ),
    h(
      "dl",
      {},
      trip.status && line("Stage", standingOf(trip).words),
      line(`Loads at ${trip.plant.name}`, clock.span(trip.load_start, trip.load_end)),
      trip.status !== "lost" && deliveryLines(day, trip),
    ),
  ];
}

function deliveryLines({ clock, placeName }, trip) {
  return [
    line("On site", clock.time(trip.arrive)),
    line("Pours", clock.span(trip.pour_start, trip.pour_end)),
    trip.pour_start > trip.due && line("Site waits", duration(trip.pour_start - trip.due)),
    line("Age at the end of the pour", duration(trip.pour_end - trip.load_start)),
    line(`Back at ${placeName(trip.return_to)}`, clock.time(trip.return_at)),
  ];
}
