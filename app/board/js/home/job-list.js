import { hasEnded, jobName, statusBadge } from "../job/status.js";
import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { ago, figure, minutes } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { PAGE, pagedList } from "./paged-list.js";

const REFRESH_MS = 2000;
const HEADINGS = [
  "Plan",
  "Made",
  "Status",
  "Orders served#",
  "Trucks#",
  "Sites waiting#",
  "Cost#",
  "Delete#",
];

/** The earlier jobs, newest first. */
export async function jobList(signal) {
  const list = await pagedList(
    "/jobs",
    { headings: HEADINGS, cells, nameOf: jobName, more: "Show older plans" },
    h("p.empty", {}, "The plans you make will be listed here."),
    signal,
  );

  async function refresh() {
    const jobs = list.items();
    const isStale = (job, latest) => latest && latest.status !== job.status;
    if (jobs.every(hasEnded)) return;
    const { items } = await get(`/jobs?limit=${PAGE}`, signal);
    const latest = (job) => items.find(({ id }) => id === job.id);
    if (!jobs.some((job) => isStale(job, latest(job)))) return;
    list.update((job) => latest(job) ?? job);
  }

  // A refresh that fails leaves the list as it is, until the next.
  const timer = setInterval(() => refresh().catch(() => {}), REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return h(
    "section.card.records.job-list",
    {},
    h("div.card-head", {}, h("h2", {}, "Earlier plans")),
    list.element,
  );
}

function cells(job, deleteButton) {
  const { summary } = job;
  return [
    [
      h("a", { href: `/jobs/${job.id}` }, jobName(job)),
      " ",
      job.parent && badge("plain", "replan", "Re-plan"),
    ],
    ago(job.created_at),
    statusBadge(job),
    summary?.orders_served,
    summary?.trucks_used,
    summary && minutes(summary.site_wait_minutes),
    summary && figure(job.cost),
    hasEnded(job) && deleteButton,
  ];
}
