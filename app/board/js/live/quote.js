// "Can you do 40 m³ at ten?" The start times on offer, and one click to book one.

import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { count, duration, figure, joined } from "../lib/format.js";
import { go } from "../lib/router.js";
import { badge, button, guarded, notice, submitButton, table } from "../lib/widgets.js";
import { nowBox } from "./now.js";
import { blankOrder, orderForm, roadsTo } from "./order-form.js";
import { clearRefusal, showingRefusal } from "./refusal.js";
import { REPLAN_SECONDS } from "./replan.js";

export function quotePanel(jobId, day, signal) {
  async function accept({ order, trips }, { now, travel }) {
    const options = { time_limit_seconds: REPLAN_SECONDS };
    const body = { now, travel, orders: [order], locked_trips: trips, options };
    go(`/jobs/${(await post(`/jobs/${jobId}/replan`, body, signal)).id}`);
  }

  const values = blankOrder(day);
  const boxes = [orderForm(values, day), nowBox(values, day, signal)];
  return quoteForm(`/jobs/${jobId}`, day, { values, boxes, accept }, signal);
}

/**
 * `owner` is the path of a job or a day. `boxes` edit `values`, which are like `blankOrder`'s, and
 * `accept(offer, question)` books an offer. `askQuietly` shows offers but no refusal, and moves
 * nothing, so it can run while the dispatcher types.
 */
export function quoteForm(owner, day, { values, boxes, accept, buttons }, signal) {
  const answer = h("div.stack.offers", { role: "status" });
  let asking = new AbortController();

  function dropOffers() {
    asking.abort();
    asking = new AbortController();
    fill(answer);
  }

  async function findOffers() {
    dropOffers();
    const question = structuredClone({
      order: values.order,
      travel: roadsTo(values),
      now: values.now,
    });
    const until = AbortSignal.any([signal, asking.signal]);
    const { offers, reason, warnings } = await post(`${owner}/quotes`, question, until);
    clearRefusal(fields);
    fill(
      answer,
      h("h3", {}, offers.length ? "We can start at" : "We cannot take it"),
      reason && notice("warning", reason.message),
      offers.map((offer) => offerCard(day, offer, question, () => accept(offer, question))),
      warnings.map((warning) => notice("info", warning)),
    );
  }

  const ask = () =>
    showingRefusal(fields, async () => {
      await findOffers();
      answer.scrollIntoView({ block: "nearest" });
    });

  // Offers answer the question as it was asked, so they go when it is changed.
  const fields = h("div.stack.scrolls", { oninput: dropOffers }, h("div.stack", {}, boxes), answer);
  return {
    element: h(
      "form.task-form",
      { onsubmit: guarded(ask) },
      fields,
      h("footer", {}, submitButton("Find start times"), buttons),
    ),
    fields,
    askQuietly: () => findOffers().catch(() => {}),
  };
}

/** An order that follows another may name no start to compare with. */
function shiftBadge(shift) {
  if (Number.isNaN(shift)) return h("span");
  if (!shift) return badge("good", "check", "As asked");
  return badge("plain", null, `${duration(Math.abs(shift))} ${shift > 0 ? "later" : "earlier"}`);
}

function offerCard(day, offer, question, accept) {
  const time = (text) => day.clock.time(Date.parse(text));
  const shift = Date.parse(offer.start) - day.clock.read(question.order.start);
  const trip = ({ truck, load_start: load, pour_start: pour, volume }) => [
    truck,
    time(load),
    time(pour),
    day.volume(volume),
  ];
  const facts = joined(
    day.placeName(offer.plant),
    count(offer.loads, "load"),
    offer.pump && `pump ${offer.pump}`,
    `extra cost ${figure(offer.extra_cost)}`,
  );
  return h(
    "div.offer",
    {},
    h("b", {}, time(offer.start)),
    shiftBadge(shift),
    button("Accept", accept, { "aria-label": `Accept ${time(offer.start)}` }),
    h(
      "details",
      {},
      h("summary", {}, facts),
      table(["Truck", "Loads", "Pours", "Volume#"], offer.trips.map(trip)),
    ),
  );
}
