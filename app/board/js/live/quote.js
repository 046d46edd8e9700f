// "Can you do 40 m³ at ten?" The start times on offer, and one click to book one.

import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { count, duration, figure, joined } from "../lib/format.js";
import { go } from "../lib/router.js";
import { badge, button, guarded, notice, submitButton, table } from "../lib/widgets.js";
import { nowBox } from "./now.js";
import { blankOrder, orderForm, roadsTo } from "./order-form.js";
import { clearRefusal, showRefusal } from "./refusal.js";
import { REPLAN_SECONDS } from "./replan.js";

export function quotePanel(jobId, day, signal) {
  const values = blankOrder(day);
  const answer = h("div.stack.offers", { role: "status" });

  async function ask() {
    clearRefusal(fields);
    fill(answer);
    const question = structuredClone({
      order: values.order,
      travel: roadsTo(values),
      now: values.now,
    });
    try {
      const { offers, reason, warnings } = await post(`/jobs/${jobId}/quotes`, question, signal);
      fill(
        answer,
        h("h3", {}, offers.length ? "We can start at" : "We cannot take it"),
        reason && notice("warning", reason.message),
        offers.map((offer) => offerCard(day, offer, question, () => accept(offer, question))),
        warnings.map((warning) => notice("info", warning)),
      );
      answer.scrollIntoView({ block: "nearest" });
    } catch (error) {
      showRefusal(error, fields);
    }
  }

  async function accept({ order, trips }, { now, travel }) {
    const options = { time_limit_seconds: REPLAN_SECONDS };
    const body = { now, travel, orders: [order], locked_trips: trips, options };
    go(`/jobs/${(await post(`/jobs/${jobId}/replan`, body, signal)).id}`);
  }

  // Offers answer the question as it was asked, so they go when it is changed.
  const fields = h(
    "div.stack.scrolls",
    { oninput: () => fill(answer) },
    orderForm(values, day),
    nowBox(values, day, signal),
    answer,
  );
  return {
    element: h(
      "form.task-form",
      { onsubmit: guarded(ask) },
      fields,
      h("footer", {}, submitButton("Find start times")),
    ),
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
