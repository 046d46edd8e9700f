// See and correct the day, choose the goal, and plan it.

import { clearErrors, markError } from "../forms/marks.js";
import { clockOf } from "../job/day.js";
import { get, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { go, setTitle } from "../lib/router.js";
import { bullets, button, notice } from "../lib/widgets.js";
import { afresh, currentDraft, edit, saveDraft } from "./draft.js";
import { check, errorList, merge, refusals, stillMisread } from "./errors.js";
import { acceptFiles } from "./import.js";
import { rulesCard } from "./rules.js";
import { settings } from "./settings.js";
import { setup, stepsLeft } from "./setup.js";
import { tables } from "./tables.js";

const CHECK_AFTER_MS = 400;

export async function editorPage(main, signal) {
  setTitle("Orders and fleet");
  const [engines, jobs] = await Promise.all([
    get("/engines", signal),
    get("/jobs?limit=1", signal),
  ]);
  const draft = currentDraft();
  const { problem } = draft;
  const context = { problem, clock: safeClock(problem) };
  const lists = tables(draft, context, onEdit);
  const [errorSlot, setupSlot, fileSlot, goals] = [0, 1, 2, 3].map(() => h("div.slot"));
  const showGoals = () => fill(goals, settings(draft, context, engines.items));
  const rules = rulesCard(context, onReplace);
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
    const wanted = setup(context, jobs.items[0], onSetup);
    if ((wanted?.textContent ?? "") !== setupSlot.textContent) fill(setupSlot, wanted);
  }

  async function recheck() {
    clearTimeout(timer);
    checking.abort();
    checking = new AbortController();
    showSetup();
    const found = await check(problem, AbortSignal.any([signal, checking.signal]));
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
    showSetup();
    lists.redraw();
    (setupSlot.querySelector("input") ?? planButton).focus();
    onReplace();
  }

  async function plan() {
    let errors = await recheck();
    if (!problem.plants.length || !problem.trucks.length)
      return setupSlot.querySelector("input").focus();
    try {
      if (!errors.length) return go(`/jobs/${(await post("/jobs", problem, signal)).id}`);
    } catch (error) {
      errors = showErrors(refusals(error));
    }
    errorSlot.querySelector("button")?.click();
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
      h("div.actions", {}, chooseFile("Load a sheet"), planButton),
    ),
    fileSlot,
    wholeDay,
    underWay(context),
    draft.warnings.length > 0 &&
      notice("warning", h("b", {}, "Notes on your file"), bullets(draft.warnings)),
    errorSlot,
    setupSlot,
    lists.element,
  );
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

function underWay({ problem, clock }) {
  const { now, locked_trips: locked = [], previous_trips: previous } = problem;
  if (!now && !locked.length && !previous) return null;
  const instant = clock.read(now);
  return notice(
    "info",
    "This day goes on from an earlier plan",
    Number.isFinite(instant) && ` at ${clock.time(instant)}`,
    locked.length > 0 && `, with ${count(locked.length, "trip")} fixed`,
    ". ",
    button("Plan the whole day afresh", () => edit(afresh(problem)), { look: "link" }),
  );
}
