// What a live day can start from: a job, the editor's day, or a saved fleet.

import { onDate } from "../editor/afresh.js";
import { freshRequest } from "../editor/from-job.js";
import { fleetPath } from "../fleets/save.js";
import { clockOf } from "../job/day.js";
import { get } from "../lib/api.js";
import { today } from "../lib/clock.js";
import { longDate } from "../lib/format.js";
import { askToStart } from "./form.js";
import { nextFreeDate } from "./today.js";

/** On its own date the day is `asItIs`. On another, it is planned anew from `fresh()`. */
function askAbout(problem, asItIs, fresh) {
  const { date: own, zone } = clockOf(problem);
  askToStart({
    about:
      `The whole office will share it. These orders are for ${longDate(own)}. On another date ` +
      "they keep their clock times, and no breakdown comes along.",
    name: problem.name,
    date: [own, today(zone)].sort().at(-1),
    sourceOn: async (date) => (date === own ? asItIs : { problem: onDate(await fresh(), date) }),
  });
}

export const startFromJob = (job, problem) =>
  askAbout(problem, { job: job.id }, () => freshRequest(job));

export const startFromProblem = (problem) => askAbout(problem, { problem }, () => problem);

export async function startFromFleet(name) {
  const { timezone } = await get(fleetPath(name));
  askToStart({
    about: `It starts with the fleet “${name}” as it was saved, and takes its orders as they come.`,
    name,
    date: await nextFreeDate(timezone),
    sourceOn: (date) => ({ fleet: name, date }),
  });
}
