// The orders, those that need the dispatcher first. Choosing one lights up its trips.

import { isPoured } from "../day/stages.js";
import { inHabit } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { count, duration, joined, minutes } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { whyLate } from "./lateness.js";
import { askedVolume, isShort, kindOf, pumpOf } from "./orders.js";

const FEW_ORDERS = 20;
const NOTABLE_WAIT_MINUTES = 15;

export function orderList(choice, groupsOf = planGroups) {
  const list = h("div.order-list.scrolls", { onkeydown: stepThrough });
  const find = h("input", {
    type: "search",
    placeholder: "Find an order, a customer, a mix or an address",
    "aria-label": "Find an order",
    oninput: () => show(day),
  });
  const finder = h("div.field.finder", {}, find);
  let day;

  function show(latest) {
    day = latest;
    const sought = find.value.trim().toLowerCase();
    const found = day.orders.filter(({ name, asked }) =>
      joined(name, asked.mix, asked.address, asked.contact, asked.reference)
        .toLowerCase()
        .includes(sought),
    );
    finder.hidden = day.orders.length <= FEW_ORDERS;
    fill(
      list,
      groupsOf(found).map((each) => group(day, each, choice)),
      !found.length && h("p.empty", {}, sought ? "No order matches." : "This day has no orders."),
    );
    choice.paint(list);
  }

  return { element: h("div.orders", {}, finder, list), show };
}

export const troubleOf = (order) => (isShort(order) ? "short" : "late");

/** Each is `[look, title, orders, symbolOf(order)]`, the last for the map. */
export function planGroups(orders) {
  const served = orders.filter((order) => !kindOf(order) && !isShort(order));
  const late = served.filter((order) => order.late).sort((a, b) => b.late - a.late);
  return [
    ["attention", "Needs attention", [...orders.filter(isShort), ...late], troubleOf],
    ["not-firm", "Will-call", orders.filter((order) => order.isWillCall), () => "will-call"],
    ["on-time", "Starting on time", served.filter((order) => !order.late), () => "served"],
    [
      "not-firm",
      "On hold or cancelled",
      orders.filter((order) => order.isWithdrawn),
      () => "withdrawn",
    ],
  ];
}

function group(day, [look, title, orders], choice) {
  return (
    orders.length > 0 &&
    h(
      `section.${look}`,
      {},
      h("h2.group-title", {}, title, h("span.tally", {}, orders.length)),
      orders.map((order) => entry(day, order, choice)),
    )
  );
}

function entry(day, order, choice) {
  const { mix, customer, after, address } = order.asked;
  const reason =
    order.reason?.message ?? (order.late > 0 && !order.isWithdrawn && whyLate(day, order));
  const loads = order.trips.length > 0 && count(order.trips.length, "load");
  const poured = order.trips.filter(isPoured).length;
  const between = order.site_wait_minutes - order.late_minutes;
  const waits = between >= NOTABLE_WAIT_MINUTES && `waits ${minutes(between)} between loads`;
  const start = Number.isFinite(order.wanted) && day.clock.time(order.wanted);
  return h(
    "button.order",
    { "data-order": order.id, "aria-pressed": false, onclick: () => choice.toggle(order.id) },
    h("span.order-name", {}, h("b", {}, order.id), " ", customer),
    standing(day, order),
    h(
      "span.order-facts",
      {},
      joined(
        after ? `after ${after}` : start,
        askedVolume(day, order),
        mix,
        loads,
        poured > 0 && `${poured} poured`,
        pumpOf(order),
        waits,
      ),
    ),
    address && h("span.order-facts", {}, address),
    reason && h("span.order-reason", {}, inHabit(reason)),
  );
}

function standing(day, order) {
  if (order.status === "on_hold") return badge("plain", "pause", kindOf(order));
  if (order.status === "cancelled") return badge("plain", "close", kindOf(order));
  if (order.isWillCall) {
    const room = { unserved: "no room", partial: `room for ${day.volume(order.delivered)}` };
    return badge("info", "phone", joined(kindOf(order), room[order.status]));
  }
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
