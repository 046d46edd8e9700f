// The chart's rows on a live day. See charts/rows.js.

import { bar, intoLanes, LAYOUTS, mark, pumpRow, truckRow } from "../charts/rows.js";
import { outageOf } from "./join.js";

/**
 * `trucksOf(day)` gives the trucks to show. Those that had no trip when the page first saw them
 * come last, and stay there, so that a row is where the dispatcher last saw it.
 */
export function truckLayout(trucksOf) {
  const wasSpare = new Map();
  function rows(day) {
    for (const { id, trips } of day.trucks) {
      if (!wasSpare.has(id)) wasSpare.set(id, !trips.length);
    }
    const trucks = trucksOf(day).toSorted((a, b) => wasSpare.get(a.id) - wasSpare.get(b.id));
    const pumps = trucks.length < day.trucks.length ? [] : day.pumps;
    return [
      ...pumps.map((pump) => pumpRow(day, pump)),
      ...trucks.map((truck) => liveTruckRow(day, truck)),
    ];
  }
  return { ...LAYOUTS.trucks, rows, none: "No truck matches." };
}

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
