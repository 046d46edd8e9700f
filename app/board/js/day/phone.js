// Taking an order on the phone: the start times on offer appear while it is typed.

import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { find } from "../live/body.js";
import { orderForm, roadsTo } from "../live/order-form.js";
import { quoteForm } from "../live/quote.js";
import { showingRefusal } from "../live/refusal.js";

const TYPING_PAUSE_MS = 600;
/** Without those that sound or look alike on the phone and on paper. */
const ID_LETTERS = "23456789ACDEFHJKLMPQRTUWXY";

/**
 * Not the next free number: two dispatchers would both take it, and the service would merge the
 * second order into the first.
 */
function newOrderId() {
  const draws = crypto.getRandomValues(new Uint8Array(5));
  return `P${[...draws].map((draw) => ID_LETTERS[draw % ID_LETTERS.length]).join("")}`;
}

const isFirm = ({ status = "firm" }) => status === "firm";

function canBeQuoted({ order, drives }) {
  const hasRoad = ["travel_minutes", "distance_km", "location"].some((key) => key in order);
  return order.volume && (order.start || order.after) && (hasRoad || Object.keys(drives).length);
}

/**
 * `latest()` gives the joined day, `send(event)` stores one, and `discard()` gives the call up.
 * `ask()` finds start times, if enough has been typed.
 */
export function phoneForm(id, latest, { send, discard }, signal) {
  const day = latest();
  const values = { order: { id: newOrderId() }, drives: {} };
  let timer;

  const book = (order) =>
    showingRefusal(quote.fields, async () => {
      clearTimeout(timer);
      if (find(latest().orders, order.id))
        throw new Error(`There is already an order ${order.id}.`);
      await send({ type: "order", order, travel: roadsTo(values) });
    });

  const quote = quoteForm(
    `/days/${id}`,
    day,
    {
      values,
      boxes: orderForm(values, day),
      accept: ({ order }) => book(isFirm(order) ? { ...order, promised: true } : order),
      buttons: [button("Book as asked", () => book(values.order)), button("Discard", discard)],
    },
    signal,
  );

  function ask() {
    clearTimeout(timer);
    if (canBeQuoted(values)) timer = setTimeout(quote.askQuietly, TYPING_PAUSE_MS);
  }

  const { element, fields } = quote;
  element.classList.add("phone-order");
  fields.append(
    h(
      "p.muted.hint",
      {},
      "Start times appear here once there is a volume, a start, and a drive or a location.",
    ),
  );
  element.addEventListener("input", ask);
  element.addEventListener("submit", () => clearTimeout(timer));
  return { element, ask };
}
