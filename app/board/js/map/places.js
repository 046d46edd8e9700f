// Where a request's plants, yards and sites are. A point is `[lat, lon]`.

const NOUNS = { plants: "Plant", yards: "Yard", orders: "Order" };

/** Null for what is no location, as in a box that is being typed in. */
export function pointOf(location) {
  const { lat, lon } = location ?? {};
  const isValid = [lat, lon].every(Number.isFinite) && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
  return isValid ? [lat, lon] : null;
}

export function placeOf(list, item) {
  const { id = "", customer } = item;
  const name = String(item.name ?? (customer ? `${id} ${customer}` : id));
  return { list, item, id, name, title: `${NOUNS[list]} ${name}`, at: pointOf(item.location) };
}

/** By id, each `{list, item, id, name, title, at}`. `at` is null where there is no location. */
export function placesIn(problem) {
  const places = new Map(
    Object.keys(NOUNS).flatMap((list) =>
      (problem[list] ?? []).map((item) => [item.id, placeOf(list, item)]),
    ),
  );
  // The orders of one pour have one site, which any of them may name.
  const joins = [...places.values()]
    .map((place) => [place, place.item.after && places.get(place.item.after)])
    .filter(([, leader]) => leader);
  const halfKnown = () => joins.find(([follower, leader]) => !follower.at !== !leader.at);
  for (let join = halfKnown(); join; join = halfKnown()) {
    const [follower, leader] = join;
    follower.at = leader.at = follower.at ?? leader.at;
  }
  return places;
}

/** East and north from one point to another, in degrees of latitude. Good for short steps. */
export function stepBetween([lat, lon], [toLat, toLon]) {
  return [(toLon - lon) * Math.cos((lat * Math.PI) / 180), toLat - lat];
}

export const distance = (from, to) => Math.hypot(...stepBetween(from, to));

/** Null unless both points are known, and differ. */
export function legBetween(from, to) {
  return from && to && distance(from, to) > 0 ? { key: `${from};${to}`, from, to } : null;
}
