// A new plan that begins from a job.

import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { button, notice } from "../lib/widgets.js";
import { afresh } from "./afresh.js";
import { edit } from "./draft.js";

/** The request that a chain of re-plans began with, unless a link of it has been deleted. */
async function firstRequest(job) {
  try {
    while (job.parent) job = await get(`/jobs/${job.parent}`);
    return await get(`/jobs/${job.id}/problem`);
  } catch (error) {
    if (error.status !== 404) throw error;
  }
}

/** The job's orders as they now stand, on its fleet as that was before any re-plan. */
export async function freshRequest(job) {
  const problem = await get(`/jobs/${job.id}/problem`);
  return afresh(problem, job.parent ? await firstRequest(job) : undefined);
}

export async function editJob(job, problem) {
  if (job.parent) edit(await freshRequest(job), { replanned: job });
  else edit(problem);
}

/** Says so if the draft goes on from an earlier plan, or could, and offers the other way. */
export function originNotice({ problem, replanned: job }, clock) {
  const link = (label, action) => button(label, action, { look: "link" });
  const { now, locked_trips: locked = [], previous_trips: previous } = problem;
  if (now || locked.length || previous) {
    const instant = clock.read(now);
    const startOver = async () =>
      edit(afresh(problem, job && (await firstRequest(job))), { replanned: job });
    return notice(
      "info",
      "This day goes on from an earlier plan",
      Number.isFinite(instant) && ` at ${clock.time(instant)}`,
      locked.length > 0 && `, with ${count(locked.length, "trip")} fixed`,
      ". ",
      link("Plan the whole day afresh", startOver),
    );
  }
  if (!job) return null;
  const goOn = async () => edit(await get(`/jobs/${job.id}/problem`), { replanned: job });
  return notice(
    "info",
    "This is a new plan of ",
    h("a", { href: `/jobs/${job.id}` }, "a day that was re-planned"),
    ". Its breakdowns, extra trucks and begun trips are left out. ",
    link("Go on from where it stood", goOn),
  );
}
