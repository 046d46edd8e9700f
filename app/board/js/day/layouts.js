// The chart's rows on a live day. See charts/rows.js.

import { bar, intoLanes, LAYOUTS, mark, pumpRow, truckRow } from "../charts/rows.js";
import { outageOf } from "./join.js";

/** In the request's order, used or not, so that a row stays where the dispatcher last saw it. */
export const TRUCKS = {
  ...LAYOUTS.trucks,
  rows: (day) => [
    ...day.pumps.map((pump) => pumpRow(day, pump)),
    ...day.trucks.map((truck) => liveTruckRow(day, truck)),
  ],
};

function liveTruckRow(day, truck) {
  const row = truckRow(day, truck);
  const lost = [...day.lost.values()]
    .filter((trip) => trip.truck === truck)
    .map((trip) => bar(trip, [mark("lost", trip.load_start, trip.pour_end)], trip.order.name));
  return {
    ...row,
    flag: outageOf(day, truck) && "Down",
    remark: !lost.length && row.remark,
    // The truck's next trip may begin before the lost one would have ended.
    lanes: lost.length ? [...intoLanes(lost), ...row.lanes] : row.lanes,
  };
}
