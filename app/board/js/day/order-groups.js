// The order list of a live day. A late start needs attention only until the pour has begun.

import { troubleOf } from "../job/order-list.js";
import { isShort, kindOf } from "../job/orders.js";
import { isPoured } from "./stages.js";

export const hasBegun = (order) => order.trips.some(({ status }) => status !== "planned");

/** As `planGroups` of job/order-list.js. */
export function liveGroups(orders) {
  const served = orders.filter((order) => !kindOf(order) && !isShort(order));
  const isPouring = ({ trips }) =>
    trips.some((trip) => trip.status === "pouring" || isPoured(trip));
  const late = served.filter((order) => order.late && !isPouring(order));
  const done = served.filter(({ trips }) => trips.every(isPoured));
  const rest = served.filter((order) => !late.includes(order) && !done.includes(order));
  return [
    ["attention", "Needs attention", [...orders.filter(isShort), ...late], troubleOf],
    ["on-time", "Under way", rest.filter(hasBegun), () => "pouring"],
    ["not-firm", "Will-call", orders.filter((order) => order.isWillCall), () => "will-call"],
    ["on-time", "To come", rest.filter((order) => !hasBegun(order)), () => "coming"],
    [
      "not-firm",
      "On hold or cancelled",
      orders.filter((order) => order.isWithdrawn),
      () => "withdrawn",
    ],
    ["on-time", "Poured", done, () => "poured"],
  ];
}
