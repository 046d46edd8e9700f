// The orders, those that need the dispatcher first. Choosing one lights up its trips.

import { h } from "../lib/dom.js";
import { count, duration, joined } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { whyLate } from "./lateness.js";

export function orderList(day, choice) {
  const short = day.orders.filter((order) => order.status !== "served");
  const served = day.orders.filter((order) => order.status === "served");
  const late = served.filter((order) => order.late).sort((a, b) => b.late - a.late);
  const onTime = served.filter((order) => !order.late);
  const group = (selector, title, orders) =>
    orders.length > 0 &&
    h(
      selector,
      {},
      h("h2.group-title", {}, title, h("span.tally", {}, orders.length)),
      orders.map((order) => entry(day, order, choice)),
    );
  return h(
    "div.order-list",
    { onkeydown: stepThrough },
    group("section.attention", "Needs attention", [...short, ...late]),
    group("section.on-time", "Starting on time", onTime),
    !day.orders.length && h("p.empty", {}, "This day has no orders."),
  );
}

function entry(day, order, choice) {
  const { volume, mix, customer } = order.asked;
  const reason = order.reason?.message ?? (order.late > 0 && whyLate(day, order));
  const loads = order.trips.length > 0 && count(order.trips.length, "load");
  return h(
    "button.order",
    { "data-order": order.id, "aria-pressed": false, onclick: () => choice.toggle(order.id) },
    h("span.order-name", {}, h("b", {}, order.id), " ", customer),
    standing(day, order),
    h("span.order-facts", {}, joined(day.clock.time(order.wanted), day.volume(volume), mix, loads)),
    reason && h("span.order-reason", {}, reason),
  );
}

function standing(day, order) {
  if (order.status === "unserved") return badge("bad", "refused", "Not served");
  if (order.status === "partial")
    return badge("bad", "alert", `Only ${day.volume(order.delivered)}`);
  return order.late > 0 && badge("warn", "clock", `${duration(order.late)} late`);
}

function stepThrough(event) {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const entries = [...event.currentTarget.querySelectorAll(".order")];
  entries[entries.indexOf(event.target) + step]?.focus();
}
