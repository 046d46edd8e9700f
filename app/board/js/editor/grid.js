// One of the day's lists as a table of boxes, with each error under its cell.

import { box, labelOf } from "../forms/box.js";
import { FIELDS, fieldOf } from "../forms/fields.js";
import { clearErrors, markError } from "../forms/marks.js";
import { valueAt } from "../forms/paths.js";
import { time } from "../forms/types.js";
import { fill, h } from "../lib/dom.js";
import { figure } from "../lib/format.js";
import { button, iconButton } from "../lib/widgets.js";

const PAGE = 150;
const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

export class Grid {
  #page = 0;
  #errors = [];
  #showsAll = false;
  #context;
  #actions;
  element = h("div.grid");

  /**
   * `actions` has `add()`, `remove(index)`, `edited(index, key)` and `renamed(from, to)`, and for a
   * list of places `locate(index)`.
   */
  constructor(kind, noun, context, actions) {
    this.kind = kind;
    this.noun = noun;
    this.#context = context;
    this.#actions = actions;
  }

  get #items() {
    return this.#context.problem[this.kind];
  }

  draw() {
    const pages = Math.max(1, Math.ceil(this.#items.length / PAGE));
    this.#page = Math.min(this.#page, pages - 1);
    const first = this.#page * PAGE;
    const fields = this.#fields();
    const rows = this.#items
      .slice(first, first + PAGE)
      .map((item, at) => this.#row(item, first + at, fields));
    const heading = (field) =>
      h(this.#isWide(field) ? "th.wide" : "th", { scope: "col" }, labelOf(field, this.#context));
    fill(
      this.element,
      h(
        "div.grid-window",
        { onkeydown: stepRows },
        h(
          "table",
          {},
          h("thead", {}, h("tr", {}, h("td.row-number"), fields.map(heading), h("td.row-end"))),
          h("tbody", {}, rows),
        ),
        !rows.length && h("p.empty", {}, `No ${this.noun}s yet.`),
      ),
      this.#footer(pages),
    );
    this.#markErrors();
  }

  /** `errors` are `{index, key, message}`. */
  showErrors(errors) {
    this.#errors = errors;
    const lacksColumn = ({ key }) => key && !this.element.querySelector(`[name="${key}"]`);
    if (errors.some(lacksColumn) && !this.element.contains(document.activeElement)) this.draw();
    else this.#markErrors();
  }

  focus(index, key) {
    this.#page = Math.floor(index / PAGE);
    this.draw();
    this.#box(index, key)?.focus();
  }

  #fields() {
    const isSet = (value) => value !== undefined && value !== false && value?.length !== 0;
    const isUsed = (key) =>
      this.#items.some((item) => isSet(valueAt(item, key))) ||
      this.#errors.some((error) => error.key === key);
    const known = FIELDS[this.kind].filter(
      ({ key, main }) => main || this.#showsAll || isUsed(key),
    );
    // A field that the board does not know gets a column only when it is what is wrong.
    const strays = this.#errors
      .map(({ key }) => key)
      .filter((key) => key && !known.some((each) => each.key === key));
    return [...known, ...[...new Set(strays)].map((key) => fieldOf(this.kind, key))];
  }

  /** A time on another day is shown with its date. */
  #isWide({ wide, type, key }) {
    const isDated = (item) => item[key] && time.show(item[key], this.#context).includes("-");
    return wide || (type === time && this.#items.some(isDated));
  }

  #row(item, index, fields) {
    const { locate } = this.#actions;
    let id = item.id;
    const cell = (field) => {
      const input = box(field, item, this.#context);
      input.ariaLabel = `${labelOf(field, this.#context)}, row ${index + 1}`;
      return h("td", {}, input);
    };
    const onchange = () => {
      if (item.id === id) return;
      this.#actions.renamed(id, item.id);
      id = item.id;
    };
    return h(
      "tr",
      {
        "data-index": index,
        oninput: ({ target }) => this.#actions.edited(index, target.name),
        onchange,
      },
      h("th.row-number", { scope: "row" }, index + 1),
      fields.map(cell),
      h(
        "td.row-end",
        {},
        locate && iconButton(`Place row ${index + 1} on the map`, "pin", () => locate(index)),
        iconButton(`Remove row ${index + 1}`, "trash", () => this.#actions.remove(index)),
      ),
    );
  }

  #footer(pages) {
    const change = (apply, selector) => () => {
      apply();
      this.draw();
      this.element.querySelector(selector)?.focus();
    };
    const turn = (label, step) =>
      button(
        label,
        change(() => (this.#page += step), ".pager button:enabled"),
        {
          disabled: this.#page + step < 0 || this.#page + step >= pages,
        },
      );
    const toggle = change(() => (this.#showsAll = !this.#showsAll), ".check input");
    return h(
      "div.grid-footer",
      {},
      button(`Add ${this.noun}`, this.#actions.add, { symbol: "plus" }),
      FIELDS[this.kind].some((field) => !field.main) &&
        h(
          "label.check",
          {},
          h("input", { type: "checkbox", checked: this.#showsAll, onchange: toggle }),
          "Show every column",
        ),
      pages > 1 &&
        h(
          "div.pager",
          {},
          `Page ${this.#page + 1} of ${figure(pages)}`,
          turn("Previous", -1),
          turn("Next", 1),
        ),
    );
  }

  #box(index, key) {
    const row = this.element.querySelector(`[data-index="${index}"]`);
    return row?.querySelector(`[name="${key}"]`) ?? row?.querySelector("input");
  }

  #markErrors() {
    clearErrors(this.element);
    for (const { index, key, message } of this.#errors) {
      const input = this.#box(index, key);
      if (input) markError(input, message);
    }
  }
}

function stepRows(event) {
  const step = ROW_STEPS[event.key];
  // In a list of choices these keys choose.
  if (!step || !event.target.matches("input")) return;
  event.preventDefault();
  const row = event.target.closest("tr");
  const next = step > 0 ? row.nextElementSibling : row.previousElementSibling;
  next?.querySelector(`[name="${event.target.name}"]`).focus();
}
