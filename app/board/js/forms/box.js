// One box edits one key of one object in place, so what no box shows is never touched.

import { h } from "../lib/dom.js";
import { unitOf } from "../lib/format.js";
import { labelled } from "../lib/widgets.js";
import { flag } from "./types.js";

export const labelOf = (field, { problem }) => field.label.replace("{unit}", unitOf(problem));

/** `context` is `{problem, clock}`. An emptied box takes its key out of `item`. */
export function box(field, item, context) {
  const { key, type } = field;
  if (type === flag) {
    const oninput = (event) => (item[key] = event.target.checked);
    return h("input", { type: "checkbox", name: key, checked: item[key] === true, oninput });
  }
  const shown = () => {
    if (item[key] === null) return type.word ?? "";
    return item[key] === undefined ? "" : type.show(item[key], context);
  };
  return h("input", {
    name: key,
    value: shown(),
    placeholder: field.hint,
    autocomplete: "off",
    spellcheck: "false",
    oninput({ target }) {
      const typed = target.value.trim();
      if (typed) item[key] = type.read(typed, context);
      else delete item[key];
    },
    onchange: ({ target }) => (target.value = shown()),
  });
}

export function labelledBox(field, item, context) {
  return labelled(labelOf(field, context), box(field, item, context));
}
