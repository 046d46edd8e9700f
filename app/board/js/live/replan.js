// The dispatcher lists what has happened, and gets a new plan that goes on from this one.

import { BUFFER, timeLimit } from "../editor/settings.js";
import { labelledBox } from "../forms/box.js";
import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { go } from "../lib/router.js";
import { button, guarded, iconButton, submitButton } from "../lib/widgets.js";
import { EVENTS } from "./events.js";
import { nowBox } from "./now.js";
import { clearRefusal, showRefusal } from "./refusal.js";

export const REPLAN_SECONDS = 2;

export function replanPanel(jobId, day, signal) {
  const settings = { buffer_minutes: day.problem.buffer_minutes };
  const options = { time_limit_seconds: REPLAN_SECONDS };
  const events = new Set();
  const list = h("div.slot");
  const bufferSlot = h("div.slot", {}, labelledBox(BUFFER, settings, day));

  function report(kind, values = {}) {
    const { title, symbol, form } = EVENTS[kind];
    const event = { kind, values };
    const withdraw = () => {
      events.delete(event);
      event.element.remove();
    };
    event.element = h(
      "div.event.stack",
      { role: "group", "aria-label": title },
      h("h3", {}, icon(symbol), title, iconButton(`Remove: ${title}`, "close", withdraw)),
      form(
        values,
        day,
        [...events].map((other) => other.values),
      ),
    );
    events.add(event);
    list.append(event.element);
    event.element.querySelector("select, input").focus();
    event.element.scrollIntoView({ block: "nearest" });
  }

  async function submit() {
    clearRefusal(fields);
    const body = { now: settings.now, buffer_minutes: settings.buffer_minutes ?? 0, options };
    const parts = [];
    try {
      for (const { kind, values, element } of events) {
        parts.push(...EVENTS[kind].apply(values, body, day).map((path) => ({ path, element })));
      }
      go(`/jobs/${(await post(`/jobs/${jobId}/replan`, body, signal)).id}`);
    } catch (error) {
      showRefusal(
        error,
        fields,
        (at) => parts.find(({ path }) => at.startsWith(path))?.element ?? fields,
      );
    }
  }

  const offered = Object.entries(EVENTS).filter(([, { isOffered }]) => isOffered?.(day) ?? true);
  const fields = h(
    "div.stack.scrolls",
    {},
    nowBox(settings, day, signal),
    h("p.muted", {}, "Trips that have begun loading by then stay."),
    h("h3", {}, "What has happened?"),
    h(
      "div.pairs.happenings",
      {},
      offered.map(([kind, { title, symbol }]) => button(title, () => report(kind), { symbol })),
    ),
    list,
    h("div.pairs", {}, bufferSlot, timeLimit(options)),
  );
  return {
    element: h(
      "form.task-form",
      { onsubmit: guarded(submit) },
      fields,
      h("footer", {}, submitButton("Make the new plan")),
    ),
    report,
    set(values) {
      fill(bufferSlot, labelledBox(BUFFER, Object.assign(settings, values), day));
      bufferSlot.querySelector("input").focus();
    },
  };
}
