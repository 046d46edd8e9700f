// The place beside the chart for one form at a time.

import { fill, h } from "../lib/dom.js";
import { iconButton } from "../lib/widgets.js";

/** Its element has an `open` event just before a form is shown. */
export function taskPane() {
  const element = h("div.task", { hidden: true });
  let opener;

  function open(title, form) {
    opener = document.activeElement;
    element.dispatchEvent(new Event("open"));
    const head = h("div.card-head", {}, h("h2", {}, title), iconButton("Close", "close", close));
    fill(element, head, form).hidden = false;
    form.querySelector("input, footer button").focus();
  }

  function close() {
    element.hidden = true;
    opener.focus();
  }

  return { element, open, close };
}
