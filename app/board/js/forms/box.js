// One box edits one key of one object in place, so what no box shows is never touched.

import { h } from "../lib/dom.js";
import { unitOf } from "../lib/format.js";
import { labelled, select } from "../lib/widgets.js";
import { setAt, valueAt } from "./paths.js";
import { flag } from "./types.js";

export const labelOf = (field, { problem }) => field.label.replace("{unit}", unitOf(problem));

/** `context` is `{problem, clock}`. An emptied box takes its key out of `item`. */
export function box(field, item, context) {
  const { key, type } = field;
  if (type === flag) {
    const oninput = (event) => (item[key] = event.target.checked);
    return h("input", { type: "checkbox", name: key, checked: item[key] === true, oninput });
  }
  if (type.choices) return choiceBox(field, item);
  const shown = () => {
    const value = valueAt(item, key);
    if (value === null) return type.word ?? "";
    return value === undefined ? "" : type.show(value, context);
  };
  return h("input", {
    name: key,
    value: shown(),
    placeholder: field.hint,
    autocomplete: "off",
    spellcheck: "false",
    oninput({ target }) {
      const typed = target.value.trim();
      setAt(item, key, typed ? type.read(typed, context) : undefined);
    },
    onchange: ({ target }) => (target.value = shown()),
  });
}

function choiceBox({ key, type: { choices } }, item) {
  const [[standard]] = choices;
  const choose = (value) => setAt(item, key, value === standard ? undefined : value);
  const element = select(choices, valueAt(item, key) ?? standard, choose);
  element.name = key;
  return element;
}

export function labelledBox(field, item, context) {
  return labelled(labelOf(field, context), box(field, item, context));
}
