// What a dispatcher does on a live day: the forms beside the chart, and the events that they send.

import { taskPane } from "../live/task.js";
import { locatePlace } from "../map/locate.js";
import { newerSheet } from "./newer-sheet.js";
import { phoneForm } from "./phone.js";
import { REPORTS, reportForm } from "./reports.js";
import { sender } from "./sender.js";

/** `latest()` gives the joined day. */
export function openDesk(id, latest, signal) {
  const { element: lastAction, send, sendAll } = sender(id, latest, signal);
  const task = taskPane();
  let phone = null;

  function report(kind, values) {
    const hasSubject = Object.keys(values).length > 0;
    const form = reportForm(REPORTS[kind], values, latest, async (event) => {
      await send(event);
      if (form.isConnected) task.close();
    });
    task.open(REPORTS[kind].title, form);
    if (!hasSubject) form.querySelector("select")?.focus();
  }

  const locate = (place) =>
    locatePlace(latest().problem, place, "Keep", ({ list, changes }) => {
      const item = { id: place, ...changes };
      return send(
        list === "orders" ? { type: "order", order: item } : { type: "change", [list]: [item] },
      );
    });

  /** The form is kept until it is booked or discarded, so that a call can be interrupted. */
  function takeOrder() {
    const book = (event) => send(event).then(hangUp);
    phone ??= phoneForm(id, latest, { send: book, discard: hangUp }, signal);
    task.open("Take an order", phone.element);
    phone.element.querySelector("[name=customer]").focus();
    phone.ask();
  }

  function hangUp() {
    if (phone?.element.isConnected) task.close();
    phone = null;
  }

  const loadSheet = newerSheet(id, latest, sendAll, signal);
  return { lastAction, loadSheet, task: task.element, send, report, locate, takeOrder };
}
