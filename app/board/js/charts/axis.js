import { MINUTE } from "../lib/clock.js";

const STEPS = [5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440].map((step) => step * MINUTE);

/** Round times from the day's start, at most `most` of them, and the step between two. */
export function ticks({ start, end }, most) {
  const least = (end - start) / Math.max(1, most);
  const longest = STEPS.at(-1);
  const step = STEPS.find((each) => each >= least) ?? Math.ceil(least / longest) * longest;
  const length = Math.ceil((end - start) / step);
  return { step, instants: Array.from({ length }, (_, index) => start + index * step) };
}

/** The style that puts a stretch of time in its place within another, at any zoom. */
export function place(part, whole) {
  const share = (length) => `${(100 * length) / (whole.end - whole.start || 1)}%`;
  const start = Math.max(part.start, whole.start);
  const end = Math.max(start, Math.min(part.end, whole.end));
  return { left: share(start - whole.start), width: share(end - start) };
}
