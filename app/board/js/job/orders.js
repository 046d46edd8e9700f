// How an order stands in a plan, and the words for it that every view shares.

import { MINUTE } from "../lib/clock.js";
import { figure } from "../lib/format.js";

/** Of an order as the request states it. */
export const isWithdrawn = ({ status }) => status === "hold" || status === "cancelled";

/** Gives each order its standing and its times, and each of its trips the time that it is `due`. */
export function settleOrders(orders) {
  const leaderOf = (order) => orders.get(order.asked.after);
  // What follows a will-call in the same pour waits for the same call.
  const awaitsCall = (order) =>
    order !== undefined && (order.asked.status === "will_call" || awaitsCall(leaderOf(order)));
  for (const order of orders.values()) {
    order.trips.sort((a, b) => a.sequence - b.sequence);
    order.isWithdrawn = isWithdrawn(order.asked);
    order.isWillCall = !order.isWithdrawn && awaitsCall(order);
    order.wanted = Date.parse(order.start);
    // Rounded down, as the clock times beside it are.
    order.late = Math.floor(order.late_minutes) * MINUTE;
  }
  for (const order of orders.values()) {
    let before = leaderOf(order)?.trips.at(-1);
    if (before) order.wanted = Math.max(order.wanted, dueAfter(before));
    for (const trip of order.trips) {
      trip.due = before ? Math.max(order.wanted, dueAfter(before)) : order.wanted;
      before = trip;
    }
  }
}

function dueAfter({ order, pour_start: start, pour_end: end }) {
  const { min_gap_minutes: gap = 0, spacing_minutes: spacing = 0 } = order.asked;
  return Math.max(end + gap * MINUTE, start + spacing * MINUTE);
}

/** An order on hold may have no start, and then comes last. */
export const byStart = (a, b) =>
  Number.isNaN(a.wanted) - Number.isNaN(b.wanted) || a.wanted - b.wanted || 0;

/** Null for a firm order. */
export function kindOf({ status, isWillCall }) {
  return (
    { on_hold: "On hold", cancelled: "Cancelled" }[status] ?? (isWillCall ? "Will-call" : null)
  );
}

/** Whether a customer who counts on concrete does not get it all. */
export const isShort = (order) => !kindOf(order) && order.status !== "served";

export function askedVolume(day, { asked: { volume, plus_volume: plus } }) {
  return plus ? `${day.volume(volume)} plus ${figure(plus, 3)}` : day.volume(volume);
}

/** The pump that it has, or else the one that it needs. */
export function pumpOf({ pumpJob, asked: { pump, pump_reach: reach } }) {
  if (pumpJob) return `pump ${pumpJob.pump.id}`;
  if (pump) return `needs pump ${pump}`;
  return reach ? `needs a ${figure(reach, 1)} m pump` : null;
}
