// While a job runs: how far it is, how its cost has fallen, and a way to stop it.

import { post } from "../lib/api.js";
import { fill, h, svg } from "../lib/dom.js";
import { figure, joined } from "../lib/format.js";
import { button } from "../lib/widgets.js";
import { hasEnded } from "./status.js";

export function progressBar(jobId) {
  const costs = [];
  const words = h("span", { role: "status" });
  const bar = h("progress", { max: 1, "aria-label": "Planning time used" });
  const line = svg("polyline");
  const element = h(
    "div.progress.card",
    { hidden: true },
    h("div.stack.tight", {}, words, bar),
    svg("svg.falling-cost", { viewBox: "-2 -2 104 28", "aria-hidden": true }, line),
    button("Stop and keep", () => post(`/jobs/${jobId}/cancel`), { symbol: "stop" }),
  );

  function update(job) {
    element.hidden = hasEnded(job);
    const { fraction, cost, elapsed_seconds: used, time_limit_seconds: limit } = job.progress ?? {};
    if (job.status === "queued") bar.removeAttribute("value");
    else bar.value = fraction ?? 0;
    if (typeof cost === "number") costs.push(cost);
    line.setAttribute("points", points(costs));
    if (job.waits_for) fill(words, h("b", {}, "Waiting for the router. "), job.waits_for);
    else if (job.status === "queued") fill(words, h("b", {}, "Waiting for a free planner"));
    else {
      const facts = joined(
        limit && `${figure(used ?? 0)} of ${figure(limit)} s`,
        costs.length && `best cost ${figure(costs.at(-1))}`,
        costs[0] > cost && `down from ${figure(costs[0])}`,
      );
      fill(
        words,
        h("b", {}, costs.length ? "Improving the plan" : "Planning"),
        " ",
        h("span.muted", {}, facts),
      );
    }
  }

  const showOutage = () => fill(words, h("b", {}, "The service does not answer. Trying again…"));
  return { element, update, showOutage };
}

function points(costs) {
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const across = (index) => (100 * index) / Math.max(1, costs.length - 1);
  const down = (cost) => (24 * (most - cost)) / (most - least || 1);
  return costs.map((cost, index) => `${across(index)},${down(cost)}`).join(" ");
}
