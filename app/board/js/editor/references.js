// Keeps the day whole when a place or a pump is renamed or removed.

import { placesOf } from "../forms/paths.js";
import { isObject } from "../lib/json.js";

const countOf = (items, id) => items.filter((item) => item.id === id).length;

/** Asked once the item has its new id. Where either id is shared, nothing is guessed. */
const isClear = (items, from, to) =>
  from && to && countOf(items, from) === 0 && countOf(items, to) === 1;

export function followRename(problem, from, to) {
  if (!isClear(placesOf(problem), from, to)) return;
  const swap = (item, keys) => {
    for (const key of keys) if (item[key] === from) item[key] = to;
  };
  for (const road of problem.travel) swap(road, ["from", "to"]);
  for (const vehicle of [...problem.trucks, ...problem.pumps]) swap(vehicle, ["start", "end"]);
  for (const order of problem.orders) {
    const { plants, plant_costs: costs } = order;
    swap(order, ["after"]);
    if (Array.isArray(plants)) swap(plants, plants.keys());
    if (isObject(costs) && Object.hasOwn(costs, from)) {
      const { [from]: cost, ...others } = costs;
      order.plant_costs = { ...others, [to]: cost };
    }
  }
}

export function followPumpRename({ pumps, orders }, from, to) {
  if (!isClear(pumps, from, to)) return;
  for (const order of orders) if (order.pump === from) order.pump = to;
}

/** The indices in `travel` of the roads that would lead nowhere without this place. */
export function roadsOf(problem, place) {
  const places = placesOf(problem);
  if (!places.includes(place) || countOf(places, place.id) > 1) return [];
  return [...problem.travel.keys()].filter((index) => {
    const { from, to } = problem.travel[index];
    return from === place.id || to === place.id;
  });
}
