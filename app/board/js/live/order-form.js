import { labelledBox } from "../forms/box.js";
import { FIELDS, field, LOCATION, SITE_DETAILS, STATUSES } from "../forms/fields.js";
import { freeId, placesOf } from "../forms/paths.js";
import { number, oneOf } from "../forms/types.js";
import { isWithdrawn } from "../job/orders.js";
import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { locateItem } from "../map/locate.js";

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

/** What the map gives is typed into the form's boxes, so that the form follows as it would. */
function locationBox({ order, drives }, day) {
  function keep(changes) {
    for (const [key, value] of Object.entries(changes)) {
      const input = element.parentElement.querySelector(`[name="${key}"]`);
      input.value = value === null ? "" : LOCATION.type.show(value);
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
  const open = () =>
    locateItem({ problem: day.problem, list: "orders", item: order, drives }, keep);
  const element = h(
    "div.located",
    {},
    labelledBox(LOCATION, order, day),
    button("Map", open, { symbol: "pin", "aria-label": "Place on the map" }),
  );
  return element;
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
    locationBox({ order, drives }, day),
    drives && perPlant.length > 1 && more("Drive from each plant", boxes(perPlant, drives)),
    more("Address, contact and notes", boxes(SITE_DETAILS, order)),
    more(
      "More about the order",
      boxes(
        fields.filter((each) => !each.main && ![LOCATION, ...SITE_DETAILS].includes(each)),
        order,
      ),
    ),
  ];
}
