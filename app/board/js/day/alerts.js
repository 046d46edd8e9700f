// What needs a dispatcher now, each with the events that would answer it.

import { inHabit } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { keyed } from "../lib/keyed.js";
import { button } from "../lib/widgets.js";
import { keepingPlace } from "./focus.js";

const FEW_ALERTS = 2;

/** The rest are faults: a customer or a load is in trouble. */
const WARNINGS = ["late", "pace", "will_call_held", "assignment_freed", "unmatched_ticket"];

/** `reveal(alert)` shows what it is about in the chart. */
export function alertList(send, reveal) {
  const list = h("ul.scrolls");
  const showParts = keyed(list);
  const tally = h("span.tally");
  const none = h("span.muted", {}, "Nothing needs you");
  const enlarge = button("", () => setLarge(!element.matches(".large")), { look: "link" });
  const element = h(
    "section.card.alerts",
    { "aria-label": "Alerts" },
    h("div.card-head", {}, h("h2", { "aria-live": "polite" }, "Alerts ", tally), none, enlarge),
    list,
  );

  function setLarge(isLarge) {
    element.classList.toggle("large", isLarge);
    setText(enlarge, isLarge ? "Show fewer" : "Show more");
  }

  /** A message counts minutes as they pass, so it is changed in place and its buttons stay. */
  function entry(alert) {
    const hasSubject = alert.order || alert.trip;
    const message = hasSubject
      ? h("button.message", { title: "Show it in the chart", onclick: () => reveal(alert) })
      : h("p.message");
    const actions = alert.actions.map(({ label, event }) =>
      button(inHabit(label), () => send(event)),
    );
    return h(
      WARNINGS.includes(alert.code) ? "li.warning" : "li.fault",
      { "data-code": alert.code },
      icon(WARNINGS.includes(alert.code) ? "info" : "alert"),
      message,
      actions.length > 0 && h("div.actions", {}, actions),
    );
  }

  function show(alerts) {
    const part = (alert) => ({ key: { ...alert, message: "" }, draw: () => entry(alert) });
    keepingPlace(list, () => showParts(alerts.map(part)));
    for (const [index, { message }] of alerts.entries()) {
      setText(list.children[index].querySelector(".message"), inHabit(message));
    }
    setText(tally, String(alerts.length));
    tally.hidden = !alerts.length;
    none.hidden = alerts.length > 0;
    enlarge.hidden = alerts.length <= FEW_ALERTS;
    if (enlarge.hidden) setLarge(false);
  }

  setLarge(false);
  return { element, show };
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
