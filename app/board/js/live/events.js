// What can befall a day. Each event has a form over its own `values`, and `apply`, which writes
// it into the body of the re-plan and gives the paths at which the service would refuse it.

import { labelledBox } from "../forms/box.js";
import { FIELDS, field } from "../forms/fields.js";
import { freeId } from "../forms/paths.js";
import { number, time } from "../forms/types.js";
import { DAY } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { labelled, select } from "../lib/widgets.js";
import { blankOrder, orderForm, roadsTo } from "./order-form.js";

const DEFAULT_AGE_MINUTES = 90;

export const EVENTS = {
  breakdown: {
    title: "Truck broke down",
    symbol: "truck",
    form: (values, day) =>
      pair(
        pick(
          "Truck",
          values,
          "truck",
          day.trucks.filter(({ asked }) => !asked.out_of_service),
        ),
        labelledBox(field("end", "Back at", time, "not today"), values, day),
      ),
    apply: ({ truck, end }, body, day) =>
      end ? addDowntime(body, day, "trucks", truck, { end }) : append(body, "remove_trucks", truck),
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

  add: {
    title: "New order",
    symbol: "plus",
    form: (values, day, others) =>
      orderForm(
        Object.assign(
          values,
          blankOrder(
            day,
            others.map(({ order }) => order ?? {}),
          ),
        ),
        day,
      ),
    apply(values, body, day) {
      const { id } = values.order;
      // The service would take a known id for a change to that order.
      if (day.orders.some((order) => order.id === id))
        throw new Error(`There is already an order ${id}.`);
      return [
        ...append(body, "orders", values.order),
        ...append(body, "travel", ...roadsTo(values)),
      ];
    },
  },

  change: {
    title: "Change an order",
    symbol: "edit",
    form(values, day) {
      const details = h("div.stack");
      const load = () => {
        values.edited = structuredClone(find(day.orders, values.order).asked);
        fill(details, orderForm({ order: values.edited }, day));
      };
      const chooser = pick("Order", values, "order", day.orders, load);
      load();
      return [chooser, details];
    },
    apply({ order: id, edited }, body, day) {
      const { asked } = find(day.orders, id);
      const keys = Object.keys({ ...asked, ...edited });
      const changed = keys.filter(
        (key) => JSON.stringify(asked[key]) !== JSON.stringify(edited[key]),
      );
      // Null gives a field its default, but for the age, where it means no limit.
      const emptied = (key) => (key === "max_age_minutes" ? DEFAULT_AGE_MINUTES : null);
      const pairs = changed.map((key) => [key, key in edited ? edited[key] : emptied(key)]);
      return amend(body, "orders", id, Object.fromEntries(pairs));
    },
  },

  cancel: {
    title: "Cancel an order",
    symbol: "refused",
    form: (values, day) => pick("Order", values, "order", day.orders),
    apply: ({ order }, body) => append(body, "cancel_orders", order),
  },

  truck: {
    title: "Extra truck",
    symbol: "truck",
    form(values, day, others) {
      Object.assign(values, {
        id: freeId("Extra-", [...day.trucks, ...others]),
        capacity: day.trucks[0].asked.capacity,
      });
      return pair(
        FIELDS.trucks.filter(({ main }) => main).map((each) => labelledBox(each, values, day)),
      );
    },
    apply(values, body, day) {
      if (find(day.trucks, values.id)) throw new Error(`There is already a truck ${values.id}.`);
      return append(body, "trucks", values);
    },
  },

  unlock: {
    title: "Unlock a trip",
    symbol: "lock",
    isOffered: (day) => [...day.trips.values()].some((trip) => isHeld(day, trip)),
    form: (values, day) => pickTrip(values, day, (trip) => isHeld(day, trip)),
    apply: ({ trip }, body) => append(body, "unlock_trips", trip),
  },
};

const isHeld = (day, trip) => trip.locked && !(trip.load_start < day.now);

const find = (items, id) => items.find((item) => item.id === id);

const pair = (...boxes) => h("div.pairs", {}, boxes);

function pick(label, values, key, items, onChoose) {
  if (!items.length) throw new Error(`There is no ${key} to choose.`);
  values[key] ??= items[0].id;
  const choose = (id) => {
    values[key] = id;
    onChoose?.();
  };
  return labelled(
    label,
    select(
      items.map(({ id, name }) => [id, name]),
      values[key],
      choose,
    ),
  );
}

function pickTrip(values, day, admits) {
  const name = (trip) =>
    `${day.clock.time(trip.load_start)} · ${trip.truck.id} · ${trip.order.name}`;
  const trips = [...day.trips.values()].filter(admits);
  return pick(
    "Trip",
    values,
    "trip",
    trips.map((trip) => ({ id: trip.id, name: name(trip) })),
  );
}

function append(body, list, ...items) {
  return items.map((item) => {
    body[list] ??= [];
    return `${list}[${body[list].push(item) - 1}]`;
  });
}

/** Two events about one thing make one entry. */
function amend(body, list, id, fields) {
  const index = (body[list] ?? []).findIndex((item) => item.id === id);
  if (index < 0) return append(body, list, { id, ...fields });
  body[list][index] = { ...body[list][index], ...fields };
  return [`${list}[${index}]`];
}

/** A list in a re-plan replaces the old one, so the earlier downtime goes with it. */
function addDowntime(body, day, list, id, { start, end }) {
  const earlier = find(body[list] ?? [], id)?.downtime ?? find(day[list], id).asked.downtime ?? [];
  const window = {
    start: start ?? body.now ?? `${day.clock.date}T00:00`,
    end: end ?? day.clock.local(day.end + DAY / 2),
  };
  return amend(body, list, id, { downtime: [...earlier, window] });
}
