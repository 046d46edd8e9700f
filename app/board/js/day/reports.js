// The things that a dispatcher reports through a small form. Each has a `form` over its `values`,
// and gives the `event` to send. It is told the day as it was when the form opened, and as it is.

import { box, labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { flag, number, text, time } from "../forms/types.js";
import { h } from "../lib/dom.js";
import { guarded, submitButton } from "../lib/widgets.js";
import { find } from "../live/body.js";
import { EVENTS } from "../live/events.js";
import { pair, pick } from "../live/pickers.js";
import { showingRefusal } from "../live/refusal.js";

const UNTIL = field("until", "Back at", time, "not today");
const note = (words) => h("p.muted", {}, words);

/** A job's re-plan has the same form, and writes the same fields. */
function asInReplan(kind, submit, toEvent) {
  const { title, form, apply } = EVENTS[kind];
  return {
    title,
    submit,
    form: (values, day) => form(values, day, []),
    event(values, opened, { now }) {
      const body = { now: now === null ? undefined : new Date(now).toISOString() };
      apply(values, body, opened);
      return toEvent(body);
    },
  };
}

const asOrder = ({ orders: [order] }) => ({ type: "order", order });
const asChange = ({ now, ...body }) => ({ type: "change", ...body });

export const REPORTS = {
  change: asInReplan("change", "Change it", asOrder),
  confirm: asInReplan("confirm", "Make it firm", asOrder),
  release: asInReplan("release", "Release it", asOrder),
  delay: asInReplan("delay", "Report it", asChange),
  pump: asInReplan("pump", "Report it", asChange),
  traffic: asInReplan("traffic", "Report it", asChange),
  extraTruck: asInReplan("extraTruck", "Add it", asChange),

  plus: {
    title: "Plus load",
    submit: "Send it",
    form(values, day) {
      const { name, asked, trips } = find(day.orders, values.order);
      values.volume = asked.plus_volume || trips.at(-1)?.volume;
      return [
        note(`${name} has ordered ${day.volume(asked.volume)}.`),
        labelledBox(field("volume", "More ({unit})", number), values, day),
      ];
    },
    event({ order: id, volume: more }, _, day) {
      if (!(more > 0)) throw new Error("The volume to add must be a number above 0.");
      const { volume, plus_volume: plus = 0 } = find(day.orders, id).asked;
      const exact = (amount) => Math.round(1000 * amount) / 1000;
      const rest = plus > 0 && { plus_volume: plus > more ? exact(plus - more) : null };
      return { type: "order", order: { id, volume: exact(volume + more), ...rest } };
    },
  },

  lost: {
    title: "Load lost",
    submit: "Send it again",
    form: (values, day) => [
      note(`Load ${values.trip} was rejected, dumped or stranded.`),
      labelledBox(field("reason", "Reason", text), values, day),
    ],
    event: (values) => ({ type: "load_lost", ...values }),
  },

  truckDown: {
    title: "Truck down",
    submit: "Report it",
    form: (values, day) => [
      pair(pick("Truck", values, "truck", day.trucks), labelledBox(UNTIL, values, day)),
      h("label.check", {}, box(field("keeps_load", "", flag), values), "It keeps its load"),
      note("Otherwise a load on board is lost, and is sent again."),
    ],
    event: (values) => ({ type: "truck_down", ...values }),
  },

  plantDown: {
    title: "Plant down",
    submit: "Report it",
    form: (values, day) =>
      pair(pick("Plant", values, "plant", day.plants), labelledBox(UNTIL, values, day)),
    event: (values) => ({ type: "plant_down", ...values }),
  },
};

/** `latest()` gives the joined day, and `send(event)` stores one. */
export function reportForm({ form, event, submit }, values, latest, send) {
  const opened = latest();
  const fields = h("div.stack.scrolls", {}, form(values, opened));
  const onsubmit = guarded(() =>
    showingRefusal(fields, () => send(event(values, opened, latest()))),
  );
  return h("form.task-form", { onsubmit }, fields, h("footer", {}, submitButton(submit)));
}
