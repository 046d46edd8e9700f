// Keeps the day whole when a place is renamed or removed.

import { placesOf } from "../forms/paths.js";

const countOf = (problem, id) => placesOf(problem).filter((place) => place.id === id).length;

/** Call it once the place has its new id. Where either id is shared, nothing is guessed. */
export function followRename(problem, from, to) {
  if (!from || !to || countOf(problem, from) > 0 || countOf(problem, to) > 1) return;
  const swap = (item, keys) => {
    for (const key of keys) if (item[key] === from) item[key] = to;
  };
  for (const road of problem.travel) swap(road, ["from", "to"]);
  for (const truck of problem.trucks) swap(truck, ["start", "end"]);
  for (const { plants } of problem.orders) {
    if (Array.isArray(plants)) swap(plants, plants.keys());
  }
}

/** The indices in `travel` of the roads that would lead nowhere without this place. */
export function roadsOf(problem, place) {
  if (!placesOf(problem).includes(place) || countOf(problem, place.id) > 1) return [];
  return [...problem.travel.keys()].filter((index) => {
    const { from, to } = problem.travel[index];
    return from === place.id || to === place.id;
  });
}
