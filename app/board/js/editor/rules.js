// The producer's rules for a whole day: drivers' hours, the size of loads, margins, and the
// weights that price them.

import { labelledBox } from "../forms/box.js";
import { field, workRules } from "../forms/fields.js";
import { setAt, valueAt } from "../forms/paths.js";
import { number, oneOf } from "../forms/types.js";
import { fill, h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";

const USUAL_GOAL = "producer";
const USUAL = {
  "work_rules.start_minutes": 10,
  "work_rules.end_minutes": 15,
  "work_rules.guarantee_minutes": 180,
  "work_rules.overtime_after_minutes": 480,
  "work_rules.max_shift_minutes": 720,
  "work_rules.break_minutes": 30,
  "work_rules.break_after_minutes": 360,
  safety_minutes: 15,
  min_load: 1,
};

const SIZINGS = oneOf([
  ["", "Automatic"],
  ["full", "Full trucks"],
  ["fitted", "Fitted"],
]);
const DRIVERS = workRules(number);
const LOADS = [
  field("safety_minutes", "Safety margin (min)", number, "0"),
  field("min_load", "Smallest load ({unit})", number, "any"),
  field("load_sizing", "Loads", SIZINGS),
];
/** The hints are the weights of every goal but `max_volume`, in which they are 0. */
export const WEIGHTS = [
  field("costs.paid_time", "Cost of a paid minute", number, "1"),
  field("costs.overtime", "Extra for a minute of overtime", number, "0.5"),
  field("costs.thin_margin", "Cost of a minute of thin margin", number, "3"),
];
export const RULES = [...DRIVERS, ...LOADS, ...WEIGHTS];

const statedIn = (problem, key) => valueAt(problem, key) ?? undefined;

const holds = (problem, values) => RULES.every(({ key }) => statedIn(problem, key) === values[key]);

const hasRules = (problem) => !holds(problem, {});

function setRules(problem, valueOfKey) {
  for (const { key } of RULES) setAt(problem, key, valueOfKey(key));
}

/** A goal that the day has chosen stays, as does the one that its own weights rest on. */
function adopt(problem, goal, valueOfKey) {
  if (!Object.keys(problem.costs ?? {}).length) problem.objective ??= goal;
  setRules(problem, valueOfKey);
}

export function withUsualRules(problem) {
  adopt(problem, USUAL_GOAL, (key) => USUAL[key]);
  return problem;
}

/** Rules that were typed or imported for this day stay. */
export function borrowRules(problem, lender) {
  if (!hasRules(lender) || (hasRules(problem) && !holds(problem, USUAL))) return;
  adopt(problem, lender.objective, (key) => statedIn(lender, key));
}

/** `onReplace()` is called when a button has changed all the rules at once. */
export function rulesCard(context, onReplace) {
  const { problem } = context;
  const offer = h("span.slot");
  const boxes = h("div.rule-boxes");
  const element = h(
    "details.card.rules",
    {},
    h("summary", {}, h("h2", {}, "Drivers' hours, loads and margins"), offer),
    boxes,
  );

  function showOffer() {
    const replace = (label, apply) => {
      const press = () => {
        apply();
        onReplace();
        offer.querySelector("button").focus();
      };
      return button(label, press, { look: "link" });
    };
    fill(
      offer,
      hasRules(problem)
        ? replace("Clear these rules", () => setRules(problem, () => undefined))
        : [
            h("span.muted", {}, "This day has none."),
            replace("Fill in the usual rules", () => withUsualRules(problem)),
          ],
    );
  }

  function draw() {
    const isFree = problem.objective === "max_volume";
    const weights = WEIGHTS.map((each) => (isFree ? { ...each, hint: "0" } : each));
    fill(
      boxes,
      [...DRIVERS, ...LOADS, ...weights].map((each) => labelledBox(each, problem, context)),
    );
    element.open ||= hasRules(problem);
    showOffer();
  }

  boxes.addEventListener("input", showOffer);
  draw();
  return { element, draw };
}
