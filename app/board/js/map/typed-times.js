// The driving times that were typed for a place, and so outrank wherever it is put.

import { count, figure } from "../lib/format.js";

const OWN_DRIVE = { travel_minutes: "min", distance_km: "km" };

/** The keys in which an order states its own drive. */
export const ownDriveOf = (order) =>
  Object.keys(OWN_DRIVE).filter((key) => (order[key] ?? null) !== null);

export function ownDriveWords(order) {
  const [key] = ownDriveOf(order);
  const amount = Number.isFinite(order[key]) ? figure(order[key], 1) : order[key];
  return `${amount} ${OWN_DRIVE[key]}`;
}

/** Sentences about all such times but an order's own. `drives` are a new order's, by plant. */
export function otherTypedTimes({ travel = [], orders = [] }, { list, id }, drives = {}) {
  const entries = travel.filter(({ from, to }) => from === id || to === id).length;
  const stated = entries + Object.keys(drives).length;
  const typed = list === "plants" ? orders.filter((order) => ownDriveOf(order).length).length : 0;
  const outrank = (number) => `still outrank${number === 1 ? "s" : ""} this position.`;
  return [
    stated > 0 && `${count(stated, "driving time")} typed to or from it ${outrank(stated)}`,
    typed > 0 && `The drive typed for ${count(typed, "order")} ${outrank(1)}`,
  ].filter(Boolean);
}
