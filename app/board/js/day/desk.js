// What a dispatcher does on a live day: the forms beside the chart, and the events that they send.

import { taskPane } from "../live/task.js";
import { phoneForm } from "./phone.js";
import { REPORTS, reportForm } from "./reports.js";
import { sender } from "./sender.js";

/** `latest()` gives the joined day. */
export function openDesk(id, latest, signal) {
  const { element: lastAction, send } = sender(id, latest);
  const task = taskPane();
  let phone = null;

  function report(kind, values) {
    const form = reportForm(REPORTS[kind], values, latest, async (event) => {
      await send(event);
      if (form.isConnected) task.close();
    });
    task.open(REPORTS[kind].title, form);
  }

  /** The form is kept until its order is booked, so that a call can be interrupted. */
  function takeOrder() {
    phone ??= phoneForm(
      id,
      latest,
      async (event) => {
        await send(event);
        if (phone.isConnected) task.close();
        phone = null;
      },
      signal,
    );
    task.open("Take an order", phone);
    phone.querySelector("[name=customer]").focus();
  }

  return { lastAction, task: task.element, send, report, takeOrder };
}
