// Where a day begins: a saved fleet, a file, an example, or an earlier plan.

import { edit, emptyDay, newDay } from "../editor/draft.js";
import { acceptFiles } from "../editor/import.js";
import { download, get, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { go, redirect, setTitle } from "../lib/router.js";
import { button } from "../lib/widgets.js";
import { todaysDays } from "../start/today.js";
import { dayList } from "./day-list.js";
import { jobList } from "./job-list.js";
import { todayCard } from "./today-card.js";

/** The board's first page: today's live day, or else the ways to start it. */
export async function todayPage(main, signal) {
  const [day] = await todaysDays(signal);
  if (day) return redirect(`/days/${day.id}`);
  await homePage(main, signal);
}

export async function homePage(main, signal) {
  setTitle("Days and plans");
  const [examples, jobs, days, today] = await Promise.all([
    get("/examples", signal),
    jobList(signal),
    dayList(signal),
    todayCard(signal),
  ]);
  signal.throwIfAborted();
  const fileSlot = h("div.slot");
  const chooseFile = acceptFiles(emptyDay, fileSlot, signal);
  const template = () => download("/imports/template.xlsx", "pourplan-template.xlsx");
  fill(
    main,
    h(
      "div.home",
      {},
      today,
      h(
        "section.drop-zone",
        {},
        h("img", { src: "/board/sheet-to-plan.svg", alt: "" }),
        h("h1", {}, "Plan a day's pours"),
        h(
          "p",
          {},
          "Drop your order sheet here, as Excel, LibreOffice or CSV. You can check and correct it before planning.",
        ),
        h("div.actions", {}, chooseFile("Choose a file", "primary")),
        h(
          "p.muted",
          {},
          "No sheet yet? ",
          button("Download the template", template, { look: "link" }),
          " or ",
          button("type the orders in", () => edit(newDay()), { look: "link" }),
          ".",
        ),
      ),
      h(
        "section.card.examples",
        {},
        h("div.card-head", {}, h("h2", {}, "Or start from an example")),
        h("ul", {}, examples.items.map(example)),
      ),
      fileSlot,
      days,
      jobs,
    ),
  );
}

function example({ name, description, request }) {
  const plan = async () => go(`/jobs/${(await post("/jobs", request)).id}`);
  return h(
    "li",
    {},
    h("div", {}, h("h3", {}, name), h("p.muted", {}, description)),
    button("Open", () => edit(request), { "aria-label": `Open ${name}` }),
    button("Plan", plan, { symbol: "next", "aria-label": `Plan ${name}` }),
  );
}
