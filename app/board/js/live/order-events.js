// What can befall an order. The form of an event is told in events.js.

import { labelledBox } from "../forms/box.js";
import { fieldOf } from "../forms/fields.js";
import { fill, h } from "../lib/dom.js";
import { copy } from "../lib/json.js";
import { amend, append, find } from "./body.js";
import { blankOrder, orderForm, roadsTo } from "./order-form.js";
import { pick } from "./pickers.js";

const DEFAULT_AGE_MINUTES = 90;

export const ORDER_EVENTS = {
  add: {
    title: "New order",
    symbol: "plus",
    form: (values, day, others) =>
      orderForm(
        Object.assign(
          values,
          blankOrder(
            day,
            others.map(({ order }) => order ?? {}),
          ),
        ),
        day,
      ),
    apply(values, body, day) {
      const { id } = values.order;
      // The service would take a known id for a change to that order.
      if (day.orders.some((order) => order.id === id))
        throw new Error(`There is already an order ${id}.`);
      return [
        ...append(body, "orders", values.order),
        ...append(body, "travel", ...roadsTo(values)),
      ];
    },
  },

  change: {
    title: "Change an order",
    symbol: "edit",
    form: (values, day) => editOrder(values, day.orders, (order) => orderForm({ order }, day)),
    apply: (values, body, day) => amend(body, "orders", values.order, editsOf(values, day)),
  },

  confirm: makeFirm("Confirm a will-call", "check", ({ asked }) => asked.status === "will_call"),

  hold: {
    title: "Hold an order",
    symbol: "pause",
    form: (values, day) => [
      pick(
        "Order",
        values,
        "order",
        day.orders.filter((order) => !order.isWithdrawn),
      ),
      h("p.muted", {}, "It gets no further load until it is released."),
    ],
    apply: ({ order }, body) => amend(body, "orders", order, { status: "hold" }),
  },

  release: makeFirm("Release an order", "next", (order) => order.isWithdrawn),

  cancel: {
    title: "Cancel an order",
    symbol: "refused",
    form: (values, day) =>
      pick(
        "Order",
        values,
        "order",
        day.orders.filter(({ status }) => status !== "cancelled"),
      ),
    apply: ({ order }, body) => append(body, "cancel_orders", order),
  },
};

/** The call that makes an order firm often names its time too, and one on hold may have none. */
function makeFirm(title, symbol, admits) {
  return {
    title,
    symbol,
    isOffered: (day) => day.orders.some(admits),
    form: (values, day) =>
      editOrder(values, day.orders.filter(admits), (order) =>
        labelledBox(fieldOf("orders", "start"), order, day),
      ),
    apply: (values, body, day) =>
      amend(body, "orders", values.order, { ...editsOf(values, day), status: "firm" }),
  };
}

/** A choice of order, and the `boxes(order)` that edit a copy of it, `values.edited`. */
function editOrder(values, orders, boxes) {
  const details = h("div.stack");
  const load = () => {
    values.edited = copy(find(orders, values.order).asked);
    fill(details, boxes(values.edited));
  };
  const chooser = pick("Order", values, "order", orders, load);
  load();
  return [chooser, details];
}

function editsOf({ order: id, edited }, day) {
  const { asked } = find(day.orders, id);
  const keys = Object.keys({ ...asked, ...edited });
  const changed = keys.filter((key) => JSON.stringify(asked[key]) !== JSON.stringify(edited[key]));
  // Null gives a field its default, but for the age, where it means no limit.
  const emptied = (key) => (key === "max_age_minutes" ? DEFAULT_AGE_MINUTES : null);
  return Object.fromEntries(
    changed.map((key) => [key, key in edited ? edited[key] : emptied(key)]),
  );
}
