// One job, from the queue to its plan.

import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { notice } from "../lib/widgets.js";
import { joinDay } from "./day.js";
import { failedNotice } from "./failure.js";
import { header } from "./header.js";
import { progressBar } from "./progress.js";
import { hasEnded, jobName } from "./status.js";
import { watch } from "./watch.js";
import { workspace } from "./workspace.js";

export async function jobPage(main, signal, id) {
  const first = await get(`/jobs/${id}`, signal);
  const problem = await get(`/jobs/${id}/problem`, signal);
  const head = h("div.page-head");
  const outcome = h("div.slot");
  const progress = progressBar(id);
  const space = workspace(id, problem, signal);
  let shown = {};
  let day = null;

  function onJob(job, plan) {
    progress.update(job);
    const isNews = job.status !== shown.status || (plan && !day);
    if (plan) day = joinDay(problem, plan);
    if (isNews) fill(head, header(job, day?.problem ?? problem, space.open));
    if (day && (plan || hasEnded(job))) {
      space.element.hidden = false;
      space.show(day, hasEnded(job));
    }
    if (job.status === "failed") fill(outcome, failedNotice(job, problem, signal));
    if (job.status === "cancelled" && !day)
      fill(outcome, notice("info", "It was stopped before there was a plan."));
    shown = job;
  }

  setTitle(jobName(first));
  fill(main, head, progress.element, outcome, space.element);
  await watch(first, signal, onJob, progress.showOutage);
}
