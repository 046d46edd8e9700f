import { h } from "../lib/dom.js";
import { figure } from "../lib/format.js";
import { place } from "./axis.js";

const NAMES = { slow: "Slow traffic", fast: "Light traffic" };

const lookOf = ({ factor }) => (factor > 1 ? "slow" : "fast");

/** The day's periods of traffic that fall within the hours that are drawn. */
const periodsShown = (day) =>
  day.traffic.filter(({ start, end }) => start < day.end && end > day.start);

/** A band for each, in its place among those hours. */
export function trafficBands(day) {
  return periodsShown(day).map((period) => {
    const factor = `× ${figure(period.factor, 2)}`;
    const title = `Traffic ${day.clock.span(period.start, period.end)}: driving times ${factor}`;
    return h(
      `div.traffic.${lookOf(period)}`,
      { title, style: place(period, day) },
      h("span", {}, factor),
    );
  });
}

/** For a legend. */
export function trafficKeys(day) {
  return [...new Set(periodsShown(day).map(lookOf))].map((look) =>
    h("li", {}, h("span.swatch", {}, h(`div.traffic.${look}`)), NAMES[look]),
  );
}
