import { editJob } from "../editor/from-job.js";
import { download } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { joined, longDate } from "../lib/format.js";
import { button } from "../lib/widgets.js";
import { usesRoads } from "../map/sources.js";
import { startFromJob } from "../start/sources.js";
import { clockOf } from "./day.js";
import { hasEnded, jobName, statusBadge } from "./status.js";

/** `open(name)` shows the quote or the re-plan beside the chart. */
export function header(job, problem, open) {
  const clock = clockOf(problem);
  const hasPlan = job.plan_version > 0;
  const isFinal = hasPlan && hasEnded(job);
  const save = (label, extension) =>
    button(
      label,
      () => download(`/jobs/${job.id}/plan.${extension}`, `${jobName(job)}.${extension}`),
      {
        symbol: "download",
        disabled: !hasPlan,
        "aria-label": `Download ${label}`,
      },
    );
  const since = problem.now && `from ${clock.time(clock.read(problem.now))}`;
  return [
    h(
      "div",
      {},
      h("div.title", {}, h("h1", {}, jobName(job)), statusBadge(job)),
      h(
        "p.muted",
        {},
        joined(
          longDate(clock.date),
          since,
          `${clock.zone.replaceAll("_", " ")} time`,
          usesRoads(problem) && "real roads",
        ),
        job.parent &&
          h(
            "span.on-screen",
            {},
            " · ",
            h("a", { href: `/jobs/${job.parent}` }, "The plan before"),
          ),
      ),
    ),
    h(
      "div.actions",
      {},
      button("Edit", () => editJob(job, problem), { symbol: "edit" }),
      button("Start live day", () => startFromJob(job, problem), {
        symbol: "clock",
        disabled: !isFinal,
      }),
      h("div.joined", {}, save("Excel", "xlsx"), save("CSV", "csv")),
      button("Print", () => print(), { symbol: "print", disabled: !hasPlan }),
      button("Quote", () => open("quote"), { symbol: "phone", disabled: !isFinal }),
      button("Re-plan", () => open("replan"), {
        look: "primary",
        symbol: "replan",
        disabled: !isFinal,
      }),
    ),
  ];
}
