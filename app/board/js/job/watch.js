import { get } from "../lib/api.js";
import { hasEnded } from "./status.js";

const RETRY_MS = 2000;

/**
 * Follows a job to its end, through restarts of the service. `onJob(job, plan)` has a plan only
 * when there is a new one; `onOutage` is told whenever the service does not answer.
 */
export async function watch(job, signal, onJob, onOutage) {
  let version = 0;
  for (let first = true; first || !hasEnded(job); ) {
    try {
      const latest = first ? job : await get(`/jobs/${job.id}?wait=1`, signal);
      const isNew = latest.plan_version > version;
      const plan = isNew ? await get(`/jobs/${job.id}/plan`, signal) : null;
      [job, version, first] = [latest, latest.plan_version, false];
      onJob(job, plan);
    } catch (error) {
      if (error.status !== 0 && !(error.status >= 500)) throw error;
      onOutage();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
