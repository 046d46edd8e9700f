// The parts that the events' forms are made of.

import { h } from "../lib/dom.js";
import { labelled, select } from "../lib/widgets.js";

export const pair = (...boxes) => h("div.pairs", {}, boxes);

export function pick(label, values, key, items, onChoose) {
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

export function pickTrip(values, day, admits) {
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
