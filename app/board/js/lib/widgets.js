// The small parts that every page is made of.

import { inHabit } from "./clock.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

const TOAST_MS = 8000;
const NOTICE_ICONS = { error: "alert", warning: "alert", info: "info" };

/** The service writes its messages with a 24-hour clock. */
const asRead = (content) =>
  [content].flat(Infinity).map((part) => (typeof part === "string" ? inHabit(part) : part));

export function toast(message) {
  const element = h("div.toast", {}, icon("alert"), asRead(message));
  document.querySelector(".toasts").append(element);
  setTimeout(() => element.remove(), TOAST_MS);
}

/** A handler that cannot run twice at once, marks its control as busy and shows any failure. */
export function guarded(action) {
  return async (event) => {
    event.preventDefault();
    const control = event.submitter ?? event.currentTarget;
    if (control.ariaBusy) return;
    control.ariaBusy = "true";
    try {
      await action(event);
    } catch (error) {
      if (error.name !== "AbortError") toast(error.message);
    } finally {
      control.ariaBusy = null;
    }
  };
}

export function button(label, action, { look, symbol, ...attributes } = {}) {
  return h(
    look ? `button.button.${look}` : "button.button",
    { type: "button", onclick: guarded(action), ...attributes },
    symbol && icon(symbol),
    label,
  );
}

export function iconButton(label, symbol, action) {
  return button("", action, { look: "quiet.square", symbol, "aria-label": label, title: label });
}

export function submitButton(label) {
  return h("button.button.primary", { type: "submit" }, label);
}

export function labelled(label, control) {
  return h("label.field", {}, h("span", {}, label), control);
}

/** `choices` are `[value, label]`; a `value` that is not among them is offered as it is. */
export function select(choices, value, onChoose) {
  const all = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, value]];
  return h(
    "select",
    { value, oninput: (event) => onChoose(all[event.target.selectedIndex][0]) },
    all.map(([choice, label]) => h("option", { value: choice }, label)),
  );
}

export function badge(tone, symbol, label) {
  return h(`span.badge.${tone}`, {}, symbol && icon(symbol), label);
}

export function notice(tone, ...content) {
  return h(`div.notice.${tone}`, {}, icon(NOTICE_ICONS[tone]), h("div", {}, asRead(content)));
}

export function bullets(items) {
  return h(
    "ul.bullets",
    {},
    items.map((item) => h("li", {}, asRead(item))),
  );
}

/** What the service refused, and each of its reasons. */
export function failure(error) {
  const reasons = (error.errors ?? []).map((each) => each.message);
  const element = notice("error", reasons.length ? bullets(reasons) : error.message);
  element.role = "alert";
  return element;
}

/**
 * A heading that ends in "#" is that of a column of figures. The last cell of a short row takes up
 * the columns that are left.
 */
export function table(headings, rows) {
  const cell = (tag, column) => (headings[column].endsWith("#") ? `${tag}.figure` : tag);
  const heading = (text, column) => h(cell("th", column), { scope: "col" }, text.replace(/#$/, ""));
  const span = ({ length }, column) =>
    column === length - 1 && length < headings.length ? headings.length - column : null;
  const row = (cells) =>
    h(
      "tr",
      {},
      cells.map((each, column) => h(cell("td", column), { colspan: span(cells, column) }, each)),
    );
  return h(
    "table.listing",
    {},
    h("thead", {}, h("tr", {}, headings.map(heading))),
    h("tbody", {}, rows.map(row)),
  );
}
