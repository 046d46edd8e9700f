// Where the plan puts a truck or a pump at any time.

import { distance, legBetween, stepBetween } from "./places.js";

export const isDrive = ({ kind }) => kind.startsWith("drive");

/** Its segments, each with the place `from` which it begins, and a drive with its `leg`. */
export function stagesOf(vehicle, places) {
  let from = vehicle.asked.start;
  return vehicle.segments.map((segment) => {
    const leg = isDrive(segment) && legBetween(places.get(from)?.at, places.get(segment.place)?.at);
    const stage = { ...segment, from, leg: leg || null };
    from = segment.place;
    return stage;
  });
}

/**
 * `{stage, place, at}`, and on the road its `heading` in degrees from north instead of a `place`.
 * Off duty there is no `stage`, and `at` is null where a location is lacking.
 */
export function positionAt(instant, { vehicle, stages }, { places, traffic, routes }) {
  const stage = stages.find(({ start, end }) => start <= instant && instant < end);
  if (stage?.leg) {
    const { leg, start, end } = stage;
    const share = roadCovered(traffic, start, instant) / roadCovered(traffic, start, end);
    return { stage, ...along([leg.from, ...(routes.lineOf(leg) ?? []), leg.to], share) };
  }
  if (stage && isDrive(stage) && !places.get(stage.from)?.at) return { stage, at: null };
  const [first, last] = [stages[0], stages.at(-1)];
  const parked = instant >= last?.end ? last.place : (vehicle.asked.start ?? first?.place);
  const place = places.get(stage?.place ?? parked);
  return { stage, place, at: place?.at ?? null };
}

/** In normal driving time: within a period of traffic, 1 ÷ its factor of the time that passes. */
function roadCovered(traffic, start, end) {
  const lost = (period) =>
    Math.max(0, Math.min(end, period.end) - Math.max(start, period.start)) *
    (1 - 1 / period.factor);
  return traffic.reduce((covered, period) => covered - lost(period), end - start);
}

function along(points, share) {
  const lengths = points.slice(1).map((point, index) => distance(points[index], point));
  let left = share * lengths.reduce((total, length) => total + length);
  let index = 0;
  while (index < lengths.length - 1 && left >= lengths[index]) left -= lengths[index++];
  const [from, to] = [points[index], points[index + 1]];
  const part = lengths[index] ? left / lengths[index] : 0;
  return {
    at: from.map((degrees, axis) => degrees + part * (to[axis] - degrees)),
    heading: (Math.atan2(...stepBetween(from, to)) * 180) / Math.PI,
  };
}
