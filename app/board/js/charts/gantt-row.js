import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { place } from "./axis.js";
import { pumpJobName, tripName } from "./trip-card.js";

/** One of the rows of `rows.js`. `changed` holds the ids of the trips that a re-plan touched. */
export function ganttRow(day, row, changed) {
  return h(
    "div.row",
    { role: "group", "aria-label": row.title, style: { "--lanes": row.lanes.length } },
    rowHead(row),
    h(
      "div.track",
      {},
      segmentsIn(day, row.marks),
      row.between && h("div.between", {}, segmentsIn(day, row.between)),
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
  const words = [h("b", {}, title), h("span", { title: note }, note)];
  if (order === undefined) return h("div.row-head", { title }, words);
  return h("button.row-head", { title, tabindex: -1, "data-order": order }, words);
}

const segmentsIn = (whole, segments) =>
  segments.map((each) =>
    h(each.tentative ? `i.${each.kind}.tentative` : `i.${each.kind}`, {
      style: place(each, whole),
    }),
  );

function drawBar(day, bar, changed) {
  const { trip, job } = bar;
  const { order, tentative } = trip ?? job;
  const isHeld = trip?.locked && !(trip.load_start < day.now);
  const words = trip
    ? tripWords(day, trip)
    : `${pumpJobName(job)}: ${day.clock.span(bar.start, bar.end)}`;
  const element = h(
    "button.bar",
    {
      tabindex: -1,
      "data-trip": trip?.id,
      "data-pump": job?.pump.id,
      "data-order": order.id,
      "aria-label": tentative ? `${words}, tentative` : words,
      style: place(bar, day),
    },
    segmentsIn(bar, bar.segments),
    h("span.bar-label", {}, isHeld && icon("lock"), tentative && "? ", bar.label),
  );
  element.classList.toggle("changed", changed.has(trip?.id));
  element.classList.toggle("tentative", tentative === true);
  return element;
}

function tripWords({ clock }, trip) {
  const times = `loads ${clock.time(trip.load_start)}, pours ${clock.time(trip.pour_start)}`;
  return `${tripName(trip)}: truck ${trip.truck.id}, ${times}`;
}
