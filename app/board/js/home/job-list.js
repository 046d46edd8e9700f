import { hasEnded, jobName, statusBadge } from "../job/status.js";
import { get, remove } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { figure, minutes } from "../lib/format.js";
import { badge, button, iconButton, table } from "../lib/widgets.js";

const PAGE = 15;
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
const AGO = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
const AGES = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** The earlier jobs, newest first. */
export async function jobList(signal) {
  const body = h("div.scrolls");
  let jobs = [];
  let cursor = null;

  async function loadMore() {
    const query = new URLSearchParams({ limit: PAGE, ...(cursor && { cursor }) });
    const page = await get(`/jobs?${query}`, signal);
    [jobs, cursor] = [[...jobs, ...page.items], page.next_cursor];
    draw();
  }

  async function discard(job) {
    if (!confirm(`Delete “${jobName(job)}”? This cannot be undone.`)) return;
    await remove(`/jobs/${job.id}`);
    jobs = jobs.filter((other) => other !== job);
    draw();
  }

  function draw() {
    fill(
      body,
      jobs.length
        ? table(
            HEADINGS,
            jobs.map((job) => cells(job, discard)),
          )
        : h("p.empty", {}, "The plans you make will be listed here."),
      cursor && h("div.grid-footer", {}, button("Show older plans", loadMore)),
    );
  }

  async function refresh() {
    const isStale = (job, latest) => latest && latest.status !== job.status;
    if (jobs.every(hasEnded)) return;
    const { items } = await get(`/jobs?limit=${PAGE}`, signal);
    const latest = (job) => items.find(({ id }) => id === job.id);
    if (!jobs.some((job) => isStale(job, latest(job)))) return;
    jobs = jobs.map((job) => latest(job) ?? job);
    draw();
  }

  await loadMore();
  // A refresh that fails leaves the list as it is, until the next.
  const timer = setInterval(() => refresh().catch(() => {}), REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return h("section.card.job-list", {}, h("div.card-head", {}, h("h2", {}, "Earlier plans")), body);
}

function cells(job, discard) {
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
    hasEnded(job) && iconButton(`Delete ${jobName(job)}`, "trash", () => discard(job)),
  ];
}

/** An age needs no time zone, so it cannot be mistaken for one of the plan's times. */
function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const [unit, size] = AGES.find(([, least]) => seconds >= least) ?? [];
  return unit ? AGO.format(-Math.floor(seconds / size), unit) : "just now";
}
