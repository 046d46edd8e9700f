// How the plan stands up to days on which drives and pours take longer or shorter.

import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { figure, minutes } from "../lib/format.js";
import { button, failure, guarded, labelled, table } from "../lib/widgets.js";

const LATE_MINUTES = 15;
const HIGH_CHANCE = 0.25;
const SLACK_STEP_MINUTES = 5;
const HEADINGS = [
  "Order",
  `Starts over ${LATE_MINUTES} min late`,
  "Cold joint",
  "Concrete too old",
  "Usual wait#",
  "Wait 1 day in 10#",
];

/**
 * `owner` is the path of a job or a day, and `latest()` gives it joined. `replanWith(values)`
 * re-plans with those settings.
 */
export function riskView(owner, latest, replanWith, signal) {
  const spread = () => h("input", { type: "number", min: 0, max: 200, required: true, value: 20 });
  const [travel, unload] = [spread(), spread()];
  const result = h("div", {}, h("p.empty", {}, "Simulating…"));

  async function simulate() {
    const query = new URLSearchParams({
      travel_spread: travel.value / 100,
      unload_spread: unload.value / 100,
      late_minutes: LATE_MINUTES,
    });
    fill(
      result,
      await get(`${owner}/risk?${query}`, signal).then((risk) => report(latest(), risk), failure),
    );
  }

  const addSlack = () =>
    replanWith({ buffer_minutes: (latest().problem.buffer_minutes ?? 0) + SLACK_STEP_MINUTES });
  simulate();
  return h(
    "div.risk",
    {},
    h(
      "form",
      { onsubmit: guarded(simulate) },
      labelled("Drives vary by (%)", travel),
      labelled("Pours vary by (%)", unload),
      h("button.button", {}, "Simulate"),
      button("Re-plan with more slack", addSlack, { symbol: "replan" }),
    ),
    result,
  );
}

function report(day, { runs, orders, summary }) {
  const names = new Map(day.orders.map(({ id, name }) => [id, name]));
  const worst = (order) => Math.max(order.late_start, order.cold_joint, order.over_age);
  const row = (order) => [
    names.get(order.id),
    ...[order.late_start, order.cold_joint, order.over_age].map(chance),
    minutes(order.wait_p50_minutes),
    minutes(order.wait_p90_minutes),
  ];
  const expected = (amount) => h("b", {}, figure(amount, 1));
  return [
    h(
      "p",
      { role: "status" },
      `On the average of ${figure(runs)} simulated days, `,
      [expected(summary.late_starts), " orders start late, "],
      [expected(summary.cold_joints), " get a cold joint and "],
      [expected(summary.over_age), " get concrete that is too old."],
    ),
    table(HEADINGS, orders.toSorted((a, b) => worst(b) - worst(a)).map(row)),
  ];
}

function chance(share) {
  const words = share > 0 && share < 0.005 ? "<1%" : `${figure(100 * share)}%`;
  const bar = h("span.chance-bar", {}, h("span", { style: { width: `${100 * share}%` } }));
  return h(share >= HIGH_CHANCE ? "span.chance.high" : "span.chance", {}, bar, words);
}
