import { labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { time } from "../forms/types.js";
import { MINUTE } from "../lib/clock.js";

const NOW = field("now", "Time now", time, "before the day begins");
const TICK_MS = 1000;

/** A box for `values.now`. On the plan's own day it follows the real time, until it is typed in. */
export function nowBox(values, day, signal) {
  const element = labelledBox(NOW, values, day);
  const input = element.querySelector("input");

  function tick() {
    const real = Math.floor(Date.now() / MINUTE) * MINUTE;
    const isToday = Math.min(day.start, day.clock.read("00:00")) <= real && real <= day.end;
    const instant = isToday ? Math.max(real, day.now) : day.now;
    if (instant === null) return;
    values.now = new Date(instant).toISOString().replace(".000", "");
    const shown = time.show(values.now, day);
    if (input.value !== shown) input.value = shown;
  }

  const timer = setInterval(tick, TICK_MS);
  const stop = () => clearInterval(timer);
  input.addEventListener("input", stop);
  signal.addEventListener("abort", stop);
  tick();
  return element;
}
