import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { place } from "./axis.js";
import { tripName } from "./trip-card.js";

/** One of the rows of `rows.js`. `changed` holds the ids of the trips that a re-plan touched. */
export function ganttRow(day, row, changed) {
  return h(
    "div.row",
    { role: "group", "aria-label": row.title, style: { "--lanes": row.lanes.length } },
    rowHead(row),
    h(
      "div.track",
      {},
      row.marks.map((mark) => h(`i.${mark.kind}`, { style: place(mark, day) })),
      row.remark && h("span.remark", {}, row.remark),
      row.lanes.map((lane) =>
        h(
          "div.lane",
          {},
          lane.map((bar) => drawBar(day, bar, changed)),
        ),
      ),
    ),
  );
}

/** The keyboard chooses orders in the list beside the chart, so this is no stop for Tab. */
function rowHead({ title, note, order }) {
  const words = [h("b", {}, title), h("span", {}, note)];
  if (order === undefined) return h("div.row-head", { title }, words);
  return h("button.row-head", { title, tabindex: -1, "data-order": order }, words);
}

function drawBar(day, bar, changed) {
  const { trip } = bar;
  const times = `loads ${day.clock.time(trip.load_start)}, pours ${day.clock.time(trip.pour_start)}`;
  const isHeld = trip.locked && !(trip.load_start < day.now);
  return h(
    changed.has(trip.id) ? "button.bar.changed" : "button.bar",
    {
      tabindex: -1,
      "data-trip": trip.id,
      "data-order": trip.order.id,
      "aria-label": `${tripName(trip)}: truck ${trip.truck.id}, ${times}`,
      style: place(bar, day),
    },
    bar.segments.map((segment) => h(`i.${segment.kind}`, { style: place(segment, bar) })),
    h("span.bar-label", {}, isHeld && icon("lock"), bar.label),
  );
}
