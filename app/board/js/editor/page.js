// See and correct the day, choose the goal, and plan it.

import { saveFleet } from "../fleets/save.js";
import { clearErrors, markError } from "../forms/marks.js";
import { clockOf } from "../job/day.js";
import { get, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { go, setTitle } from "../lib/router.js";
import { bullets, button, notice } from "../lib/widgets.js";
import { startFromProblem } from "../start/sources.js";
import { afresh } from "./afresh.js";
import { currentDraft, saveDraft } from "./draft.js";
import { errorList, merge, refusals, stillMisread } from "./errors.js";
import { originNotice } from "./from-job.js";
import { acceptFiles, showSheet } from "./import.js";
import { roadCheck } from "./road-check.js";
import { rulesCard } from "./rules.js";
import { settings } from "./settings.js";
import { setup, stepsLeft } from "./setup.js";
import { tables } from "./tables.js";

const CHECK_AFTER_MS = 400;

export async function editorPage(main, signal) {
  setTitle("Orders and fleet");
  const [engines, jobs, fleets] = await Promise.all([
    get("/engines", signal),
    get("/jobs?limit=1", signal),
    get("/fleets", signal),
  ]);
  const draft = currentDraft();
  const { problem } = draft;
  const context = { problem, clock: safeClock(problem) };
  const lists = tables(draft, context, onEdit);
  const [errorSlot, setupSlot, fileSlot, goals] = [0, 1, 2, 3].map(() => h("div.slot"));
  const showGoals = () => fill(goals, settings(draft, context, engines.items));
  const rules = rulesCard(context, onReplace);
  const roads = roadCheck(problem);
  const wholeDay = h("div.slot", {}, goals, rules.element);
  const boxOf = ({ path }) => wholeDay.querySelector(`[name="${CSS.escape(path)}"]`);
  let checking = new AbortController();
  let timer;

  function showErrors(found) {
    // The steps of the setup already ask for what is missing altogether.
    const isAskedFor = ({ kind, index }) =>
      index === undefined && stepsLeft(problem).includes(kind);
    const errors = merge(draft.misread, found).filter((error) => !isAskedFor(error));
    fill(errorSlot, errorList(errors, context, focus));
    lists.showErrors(errors);
    clearErrors(wholeDay);
    for (const error of errors.filter(boxOf)) markError(boxOf(error), error.message);
    return errors;
  }

  function focus(error) {
    if (!boxOf(error)) return lists.focus(error);
    rules.element.open ||= rules.element.contains(boxOf(error));
    boxOf(error).focus();
  }

  // Drawn again only when it asks for something else, so that what is typed in it stays.
  function showSetup() {
    const wanted = setup(context, { lastJob: jobs.items[0], fleets: fleets.items }, onSetup);
    if ((wanted?.textContent ?? "") !== setupSlot.textContent) fill(setupSlot, wanted);
  }

  async function recheck() {
    clearTimeout(timer);
    checking.abort();
    checking = new AbortController();
    showSetup();
    const found = await roads.check(AbortSignal.any([signal, checking.signal]));
    draft.misread = stillMisread(draft.misread, found);
    saveDraft();
    return showErrors(found);
  }

  // A check that fails here is made again, aloud, when the dispatcher asks for the plan.
  const recheckQuietly = () => recheck().catch(() => {});

  function onEdit() {
    saveDraft();
    clearTimeout(timer);
    timer = setTimeout(recheckQuietly, CHECK_AFTER_MS);
  }

  function onReplace() {
    showGoals();
    rules.draw();
    onEdit();
  }

  function onSetup() {
    context.clock = safeClock(problem);
    showSetup();
    lists.redraw();
    (setupSlot.querySelector("input") ?? planButton).focus();
    onReplace();
  }

  /** A handler that runs `action` if the day is sound, and else leads to what is wrong. */
  const ifSound = (action) => async () => {
    const errors = await recheck();
    if (!problem.plants.length || !problem.trucks.length)
      return setupSlot.querySelector("input").focus();
    try {
      if (!errors.length) return await action();
    } catch (error) {
      showErrors(refusals(error));
    }
    errorSlot.querySelector("button")?.click();
  };

  const plan = ifSound(async () => go(`/jobs/${(await post("/jobs", problem, signal)).id}`));
  const goLive = ifSound(() => startFromProblem(problem));

  function onSaved(name) {
    draft.fleet = name;
    saveDraft();
    const list = h("a", { href: "/fleets" }, "Saved fleets");
    fill(fileSlot, notice("info", h("span", { role: "status" }, `Saved as “${name}”. `), list));
  }

  // Not on "change", which a box sends as it is left: the cell being clicked would be replaced.
  goals.addEventListener("input", ({ target }) => {
    context.clock = safeClock(problem);
    if (target.type !== "text") {
      lists.redraw();
      rules.draw();
    }
    onEdit();
  });
  rules.element.addEventListener("input", onEdit);
  signal.addEventListener("abort", () => clearTimeout(timer));
  const chooseFile = acceptFiles(() => afresh(problem), fileSlot, signal);
  const planButton = button("Plan the day", plan, { look: "primary", symbol: "next" });
  fill(
    main,
    h(
      "div.page-head",
      {},
      h(
        "div",
        {},
        h("h1", {}, "Orders and fleet"),
        h("p.muted", {}, "Check the day, choose the goal, then plan it."),
      ),
      h(
        "div.actions",
        {},
        chooseFile("Load a sheet"),
        button("Save fleet", () => saveFleet(draft, onSaved), { symbol: "truck" }),
        button("Start live day", goLive, { symbol: "clock" }),
        planButton,
      ),
    ),
    fileSlot,
    wholeDay,
    originNotice(draft, context.clock),
    draft.warnings.length > 0 &&
      notice("warning", h("b", {}, "Notes on your file"), bullets(draft.warnings)),
    errorSlot,
    roads.element,
    setupSlot,
    lists.element,
  );
  showSheet(draft, fileSlot, signal);
  showGoals();
  showErrors([]);
  recheckQuietly();
}

/** A zone or date that is wrong has its own error, and must not keep the tables from showing. */
function safeClock(problem) {
  try {
    return clockOf(problem);
  } catch {
    return clockOf({ date: problem.date });
  }
}
