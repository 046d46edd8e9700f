// Why a job failed. If that was for want of the router, the two ways on.

import { post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { go } from "../lib/router.js";
import { button, notice } from "../lib/widgets.js";
import { usesRoads } from "../map/sources.js";

export function failedNotice(job, problem, signal) {
  const cause = [h("b", {}, "Planning failed. "), job.error];
  if (!usesRoads(problem) || !/\brouter\b/i.test(job.error)) return notice("error", cause);
  const { routed, travel_source, ...straight } = problem;
  const plan = (request) => async () => go(`/jobs/${(await post("/jobs", request, signal)).id}`);
  return notice(
    "error",
    h(
      "div.stack",
      {},
      h("p", {}, cause),
      h(
        "div.actions",
        {},
        button("Try again", plan(problem), { symbol: "replan" }),
        button("Plan on straight lines", plan(straight)),
        h("span.muted", {}, "Straight lines only estimate the drives that are not typed."),
      ),
    ),
  );
}
