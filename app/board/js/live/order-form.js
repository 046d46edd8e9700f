import { labelledBox } from "../forms/box.js";
import { FIELDS, field, SITE_DETAILS, STATUSES } from "../forms/fields.js";
import { freeId, placesOf } from "../forms/paths.js";
import { number, oneOf } from "../forms/types.js";
import { isWithdrawn } from "../job/orders.js";
import { h } from "../lib/dom.js";

const NEW_STATUS = oneOf(STATUSES.filter(([status]) => !isWithdrawn({ status })));
const NEW_FIELDS = FIELDS.orders.map((each) =>
  each.key === "status" ? { ...each, type: NEW_STATUS } : each,
);

/** A new order, and by plant id its own driving times. `others` are orders not yet in the day. */
export function blankOrder(day, others = []) {
  return { order: { id: freeId("New-", [...placesOf(day.problem), ...others]) }, drives: {} };
}

export function roadsTo({ order, drives }) {
  return Object.entries(drives).map(([from, minutes]) => ({ from, to: order.id, minutes }));
}

/** Without `drives` it edits an order of the day, whose id stays. */
export function orderForm({ order, drives }, day) {
  const boxes = (fields, item) => fields.map((each) => labelledBox(each, item, day));
  const fields = drives ? NEW_FIELDS : FIELDS.orders.filter(({ key }) => key !== "id");
  const perPlant = day.plants.map(({ id, name }) => field(id, `From ${name} (min)`, number));
  const more = (title, content) =>
    h("details", {}, h("summary", {}, title), h("div.pairs", {}, content));
  return [
    h(
      "div.pairs",
      {},
      boxes(
        fields.filter(({ main }) => main),
        order,
      ),
    ),
    drives && perPlant.length > 1 && more("Drive from each plant", boxes(perPlant, drives)),
    more("Address, contact and notes", boxes(SITE_DETAILS, order)),
    more(
      "More about the order",
      boxes(
        fields.filter((each) => !each.main && !SITE_DETAILS.includes(each)),
        order,
      ),
    ),
  ];
}
