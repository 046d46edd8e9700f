import { labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { time } from "../forms/types.js";
import { MINUTE } from "../lib/clock.js";

const NOW = field("now", "Time now", time, "before the day begins");

/** A box for `values.now`, which starts at the real time if the plan's day is under way. */
export function nowBox(values, day) {
  const real = Math.floor(Date.now() / MINUTE) * MINUTE;
  const instant = day.start <= real && real <= day.end ? Math.max(real, day.now) : day.now;
  if (instant !== null) values.now = day.clock.local(instant);
  return labelledBox(NOW, values, day);
}
