// What can befall a day. Each event has a form over its own `values`, and `apply`, which writes
// it into the body of the re-plan and gives the paths at which the service would refuse it.

import { labelledBox } from "../forms/box.js";
import { FIELDS, field } from "../forms/fields.js";
import { freeId } from "../forms/paths.js";
import { number, time } from "../forms/types.js";
import { h } from "../lib/dom.js";
import { addDowntime, amend, append, find } from "./body.js";
import { ORDER_EVENTS } from "./order-events.js";
import { pair, pick, pickTrip } from "./pickers.js";
import { ROAD_EVENTS } from "./road-events.js";

const BACK_AT = field("end", "Back at", time, "not today");

export const EVENTS = {
  breakdown: {
    title: "Truck broke down",
    symbol: "truck",
    form: (values, day) =>
      pair(
        pick("Truck", values, "truck", inService(day.trucks)),
        labelledBox(BACK_AT, values, day),
      ),
    apply: ({ truck, end }, body, day) =>
      end ? addDowntime(body, day, "trucks", truck, { end }) : append(body, "remove_trucks", truck),
  },

  pump: {
    title: "Pump down",
    symbol: "pump",
    isOffered: (day) => inService(day.pumps).length > 0,
    form: (values, day) =>
      pair(pick("Pump", values, "pump", inService(day.pumps)), labelledBox(BACK_AT, values, day)),
    apply: ({ pump, end }, body, day) =>
      end
        ? addDowntime(body, day, "pumps", pump, { end })
        : amend(body, "pumps", pump, { out_of_service: true }),
  },

  outage: {
    title: "Plant down",
    symbol: "plant",
    form: (values, day) => [
      pick("Plant", values, "plant", day.plants),
      pair(
        labelledBox(field("start", "From", time, "now"), values, day),
        labelledBox(field("end", "Until", time, "all day"), values, day),
      ),
    ],
    apply: ({ plant, ...window }, body, day) => addDowntime(body, day, "plants", plant, window),
  },

  delay: {
    title: "Trip running late",
    symbol: "clock",
    form: (values, day) => [
      pickTrip(values, day, () => true),
      labelledBox(
        field("minutes", "Minutes late", number),
        Object.assign(values, { minutes: 15 }),
        day,
      ),
    ],
    apply: (values, body) => append(body, "delays", values),
  },

  lost: {
    title: "Load lost",
    symbol: "trash",
    form: (values, day) => [
      pickTrip(values, day, () => true),
      h("p.muted", {}, "It was dumped, or is stranded. It will be sent again."),
    ],
    apply: ({ trip }, body) => append(body, "lost_trips", trip),
  },

  lock: {
    title: "Lock a trip",
    symbol: "lock",
    form: (values, day) => pickTrip(values, day, (trip) => !trip.locked),
    apply: ({ trip }, body) => append(body, "lock_trips", trip),
  },

  ...ORDER_EVENTS,

  ...ROAD_EVENTS,

  extraTruck: extra("truck", (day) => ({ capacity: day.trucks[0].asked.capacity })),

  extraPump: {
    ...extra("pump", () => ({})),
    isOffered: (day) => day.pumps.length > 0 || day.orders.some(({ asked }) => asked.pump_reach),
  },

  unlock: {
    title: "Unlock a trip",
    symbol: "lock",
    isOffered: (day) => [...day.trips.values()].some((trip) => isHeld(day, trip)),
    form: (values, day) => pickTrip(values, day, (trip) => isHeld(day, trip)),
    apply: ({ trip }, body) => append(body, "unlock_trips", trip),
  },
};

/** One more truck or pump, whose boxes start with `usual(day)`. */
function extra(noun, usual) {
  const list = `${noun}s`;
  return {
    title: `Extra ${noun}`,
    symbol: noun,
    form(values, day, others) {
      Object.assign(values, { id: freeId("Extra-", [...day[list], ...others]) }, usual(day));
      return pair(
        FIELDS[list].filter(({ main }) => main).map((each) => labelledBox(each, values, day)),
      );
    },
    apply(values, body, day) {
      if (find(day[list], values.id)) throw new Error(`There is already a ${noun} ${values.id}.`);
      return append(body, list, values);
    },
  };
}

const inService = (vehicles) => vehicles.filter(({ asked }) => !asked.out_of_service);

const isHeld = (day, trip) => trip.locked && !(trip.load_start < day.now);
