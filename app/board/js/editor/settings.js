// The day's name, date and zone, and what to aim for.

import { labelledBox } from "../forms/box.js";
import { field, TRAVEL_SOURCE } from "../forms/fields.js";
import { setAt } from "../forms/paths.js";
import { number, text } from "../forms/types.js";
import { h } from "../lib/dom.js";
import { UNITS } from "../lib/format.js";
import { labelled, select } from "../lib/widgets.js";
import { WEIGHTS } from "./rules.js";

const GOALS = [
  ["producer", "Lowest running cost"],
  ["balanced", "Balanced"],
  ["max_volume", "Most concrete delivered"],
  ["min_site_wait", "Least waiting on site"],
  ["min_fleet", "Fewest trucks"],
];
const OWN_COSTS = "own";
const SECONDS = [2, 5, 10, 30, 60, 300];

export const BUFFER = field("buffer_minutes", "Turnaround slack (min)", number, "0");

export function timeLimit(options, standard) {
  const chosen = options.time_limit_seconds ?? standard;
  const choices = [...new Set([...SECONDS, chosen])].sort((a, b) => a - b);
  const label = (seconds) =>
    seconds >= 120 && seconds % 60 === 0 ? `${seconds / 60} minutes` : `${seconds} seconds`;
  const choose = (seconds) => (options.time_limit_seconds = seconds);
  return labelled(
    "Planning time",
    select(
      choices.map((each) => [each, label(each)]),
      chosen,
      choose,
    ),
  );
}

export function settings(draft, context, engines) {
  const { problem } = draft;
  problem.options ??= {};
  const { options } = problem;
  const choice = (label, choices, owner, key, standard) =>
    labelled(
      label,
      select(choices, owner[key] ?? standard, (value) => (owner[key] = value)),
    );
  const same = (names) => names.map((name) => [name, name]);
  const oninput = ({ target }) => {
    if (target.value) problem.date = target.value;
    else delete problem.date;
  };
  return h(
    "section.card.settings",
    { "aria-label": "The day and the goal" },
    labelledBox(field("name", "Name", text, "Untitled plan"), problem, context),
    labelled("Date", h("input", { type: "date", value: problem.date, oninput })),
    choice(
      "Time zone",
      same([...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])]),
      problem,
      "timezone",
      "UTC",
    ),
    choice("Unit", Object.entries(UNITS), problem, "volume_unit", "m3"),
    goal(draft),
    timeLimit(options, 10),
    labelledBox(BUFFER, problem, context),
    labelledBox(TRAVEL_SOURCE, problem, context),
    choice("Engine", same(engines.map(({ name }) => name)), options, "engine", "auto"),
  );
}

/** Weights that have no box would override any goal unseen, so they are a goal of their own. */
function goal(draft) {
  const { problem } = draft;
  const hasNoBox = ([name]) => !WEIGHTS.some(({ key }) => key === `costs.${name}`);
  const own = Object.entries(problem.costs ?? {}).filter(hasNoBox);
  const hasCosts = own.length > 0;
  if (hasCosts) draft.ownGoal = { objective: problem.objective, costs: Object.fromEntries(own) };
  const choose = (objective) => {
    const isOwn = objective === OWN_COSTS;
    problem.objective = isOwn ? draft.ownGoal.objective : objective;
    for (const [name, weight] of Object.entries(draft.ownGoal?.costs ?? {})) {
      setAt(problem, `costs.${name}`, isOwn ? weight : undefined);
    }
  };
  const goals = draft.ownGoal ? [[OWN_COSTS, "This day's own weights"], ...GOALS] : GOALS;
  return labelled(
    "Goal",
    select(goals, hasCosts ? OWN_COSTS : (problem.objective ?? "balanced"), choose),
  );
}
