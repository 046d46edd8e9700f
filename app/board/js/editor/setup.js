// What a bare order sheet still lacks, asked for in a line each: a plant, trucks, driving times.

import { labelledBox } from "../forms/box.js";
import { field } from "../forms/fields.js";
import { freeId, placesOf } from "../forms/paths.js";
import { number, text } from "../forms/types.js";
import { isWithdrawn } from "../job/orders.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { guarded } from "../lib/widgets.js";
import { borrowing } from "./borrow.js";

const MOST_TRUCKS = 500;

/** The names of the steps that are still to do, in order. */
export function stepsLeft(problem) {
  return [
    !problem.plants.length && "plants",
    !problem.trucks.length && "trucks",
    withoutDrive(problem).length > 0 && "drives",
  ].filter(Boolean);
}

/** `lenders` is `{lastJob, fleets}`: what can lend its plants, trucks, pumps and rules. */
export function setup(context, lenders, onDone) {
  const { problem } = context;
  const steps = stepsLeft(problem);
  if (!steps.length) return null;
  const form = (name) => {
    const { symbol, title, fields, values, action, apply } = STEPS[name](problem);
    const onsubmit = guarded(() => {
      apply(values);
      onDone();
    });
    return h(
      "form.setup-step",
      { onsubmit },
      h("p", {}, icon(symbol), title),
      fields.map((each) => labelledBox(each, values, context)),
      h("button.button", {}, action),
    );
  };
  const canBorrow = !problem.plants.length && !problem.trucks.length;
  return h(
    "section.card.setup",
    {},
    h(
      "div.card-head",
      {},
      h("h2", {}, "Still needed for a plan"),
      canBorrow && borrowing(problem, lenders, onDone),
    ),
    steps.map(form),
  );
}

const STEPS = {
  plants(problem) {
    const named = problem.orders.flatMap(({ plants }) => plants ?? []);
    const ids = [...new Set(named)];
    return {
      symbol: "plant",
      title: ids.length
        ? `The orders are for ${count(ids.length, "plant")}: ${ids.join(", ")}. How are trucks loaded there?`
        : "Where is the concrete batched?",
      fields: [
        ...(ids.length ? [] : [field("id", "Plant", text)]),
        field("bays", "Bays", number),
        field("load_minutes", "Loading (min)", number),
      ],
      values: { id: freeId("Plant ", placesOf(problem)), bays: 1, load_minutes: 5 },
      action: ids.length > 1 ? "Add the plants" : "Add the plant",
      apply: (plant) =>
        problem.plants.push(...(ids.length ? ids : [plant.id]).map((id) => ({ ...plant, id }))),
    };
  },

  trucks: (problem) => ({
    symbol: "truck",
    title: "How many trucks are working?",
    fields: [field("number", "Trucks", number), field("capacity", "Capacity ({unit})", number)],
    values: { number: 10, capacity: problem.volume_unit === "yd3" ? 10 : 8 },
    action: "Add the trucks",
    apply({ number: length, capacity }) {
      if (!Number.isInteger(length) || length < 1 || length > MOST_TRUCKS) {
        throw new Error(`Trucks must be a whole number from 1 to ${MOST_TRUCKS}.`);
      }
      problem.trucks.push(
        ...Array.from({ length }, (_, index) => ({ id: `T${index + 1}`, capacity })),
      );
    },
  }),

  drives: (problem) => ({
    symbol: "clock",
    title: `No driving time for ${count(withoutDrive(problem).length, "order")}. Type each in the table, pin its site and the plants on the map, or give them all one.`,
    fields: [field("minutes", "Drive (min)", number)],
    values: { minutes: 20 },
    action: "Use for all of them",
    apply: ({ minutes }) => {
      for (const order of withoutDrive(problem)) order.travel_minutes = minutes;
    },
  }),
};

function withoutDrive({ orders, travel, plants }) {
  const onRoads = new Set(travel.flatMap(({ from, to }) => [from, to]));
  const isMapped = (order) => order.location && plants.some((plant) => plant.location);
  const hasOwn = (order) => (order.travel_minutes ?? order.distance_km ?? null) !== null;
  const needsOne = (order) => !order.after && !isWithdrawn(order);
  return orders
    .filter(needsOne)
    .filter((order) => !onRoads.has(order.id) && !hasOwn(order) && !isMapped(order));
}
