import { standingOf } from "../day/stages.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { badge } from "../lib/widgets.js";
import { place } from "./axis.js";
import { pumpJobName, tripName } from "./trip-card.js";

/** One of the rows of `rows.js`. `changed` holds the ids of the trips that a re-plan touched. */
export function ganttRow(day, row, changed) {
  return h(
    "div.row",
    {
      role: "group",
      "aria-label": row.title,
      "data-truck": row.truck,
      style: { "--lanes": row.lanes.length },
    },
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

/** All that `ganttRow` draws, as text: a row whose state is the same need not be drawn again. */
export function rowState(day, row, changed) {
  const stateOf = (bar) => ({
    ...bar,
    trip: bar.trip?.id,
    job: null,
    ...looksOf(day, bar, changed),
  });
  const lanes = row.lanes.map((lane) => lane.map(stateOf));
  return JSON.stringify([day.start, day.end, { ...row, lanes }]);
}

/** The keyboard chooses orders in their list and trucks by the map, so this is no stop for Tab. */
function rowHead({ title, note, order, vehicle, flag }) {
  const words = [
    h("b", {}, title),
    flag ? badge("bad", "alert", flag) : h("span", { title: note }, note),
  ];
  if ((order ?? vehicle) === undefined) return h("div.row-head", { title }, words);
  const chooses = { "data-order": order, "data-vehicle": vehicle };
  return h("button.row-head", { title, tabindex: -1, ...chooses }, words);
}

const segmentsIn = (whole, segments) =>
  segments.map((each) =>
    h(each.tentative ? `i.${each.kind}.tentative` : `i.${each.kind}`, {
      style: place(each, whole),
    }),
  );

function looksOf(day, bar, changed) {
  const { trip, job } = bar;
  const { order, tentative = false } = trip ?? job;
  const standing = trip?.status ? standingOf(trip) : null;
  const name = trip
    ? tripWords(day, trip)
    : `${pumpJobName(job)}: ${day.clock.span(bar.start, bar.end)}`;
  return {
    order: order.id,
    vehicle: (trip?.truck ?? job.pump).key,
    words: [name, tentative && "tentative", standing?.words].filter(Boolean).join(", "),
    standing,
    tentative,
    isHeld: trip?.assigned ?? (trip?.locked && !(trip.load_start < day.now)),
    isChanged: changed.has(trip?.id),
  };
}

function drawBar(day, bar, changed) {
  const looks = looksOf(day, bar, changed);
  const { order, vehicle, words, standing, tentative, isHeld, isChanged } = looks;
  const element = h(
    "button.bar",
    {
      tabindex: -1,
      "data-trip": bar.trip?.id,
      "data-pump": bar.job?.pump.id,
      "data-order": order,
      "data-vehicle": vehicle,
      "data-status": bar.trip?.status,
      "aria-label": words,
      style: place(bar, day),
    },
    segmentsIn(bar, bar.segments),
    h(
      "span.bar-label",
      {},
      stageTag(standing),
      isHeld && icon("lock"),
      tentative && "? ",
      bar.label,
    ),
  );
  element.classList.toggle("changed", isChanged);
  element.classList.toggle("tentative", tentative);
  element.classList.toggle("overdue", standing?.kind === "overdue");
  return element;
}

/** A trip that is over gets only a tick, and one that is to come nothing, so the rest stand out. */
function stageTag(standing) {
  if (!standing || standing.kind === "planned") return null;
  const { kind, symbol, name } = standing;
  if (kind === "done") return icon(symbol);
  return h(`span.stage-tag.${kind}`, {}, symbol && icon(symbol), name);
}

function tripWords({ clock }, trip) {
  const times = `loads ${clock.time(trip.load_start)}, pours ${clock.time(trip.pour_start)}`;
  return `${tripName(trip)}: truck ${trip.truck.id}, ${times}`;
}
