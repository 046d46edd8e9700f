// The report's figures, for the day, by order and by truck.

import { h } from "../lib/dom.js";
import { figure, hours, joined, minutes } from "../lib/format.js";
import { notice, table } from "../lib/widgets.js";

const SIDES = { planned: "First plan", actual: "So far", forecast: "Expected" };
const NONE = "–";

/** Each gives the text of one figure. */
function measures({ volume, clock }) {
  const of = (key, write) => (figures) => (figures[key] === null ? NONE : write(figures[key]));
  const time = (text) => clock.time(Date.parse(text));
  return {
    "Orders on time": (each) => `${figure(each.orders_on_time)} of ${figure(each.orders_begun)}`,
    "First pour": of("first_pour", time),
    "Late by": of("late_minutes", minutes),
    "Call-in": of("call_in", time),
    Finish: of("finish", time),
    Loads: of("loads", figure),
    Poured: of("volume", volume),
    "Site waiting": of("site_wait_minutes", minutes),
    "Trucks waiting": of("truck_wait_minutes", minutes),
    "Cold joints": of("cold_joints", figure),
    "Too old": of("over_age_loads", figure),
    "Lost loads": (each) =>
      each.lost_loads ? `${each.lost_loads} (${volume(each.lost_volume)})` : "0",
    "Trucks used": of("trucks_used", figure),
    "Per truck-hour": of("volume_per_truck_hour", (pace) => volume(Number(pace.toFixed(2)))),
    "Paid hours": of("paid_minutes", hours),
    Overtime: of("overtime_minutes", hours),
  };
}

const OF_SITES = [
  "Loads",
  "Poured",
  "Site waiting",
  "Trucks waiting",
  "Cold joints",
  "Too old",
  "Lost loads",
];
const OF_SHIFTS = ["Per truck-hour", "Paid hours", "Overtime"];
const OF_DAY = ["Orders on time", ...OF_SITES, "Trucks used", ...OF_SHIFTS];
const OF_ORDERS = ["First pour", "Late by", ...OF_SITES];
const OF_TRUCKS = [
  "Call-in",
  "Finish",
  "Loads",
  "Poured",
  "Trucks waiting",
  "Lost loads",
  ...OF_SHIFTS,
];

const asFigures = (names) => names.map((name) => `${name}#`);

const percent = (share) => (share === null ? NONE : `${figure(share * 100)}%`);

function card(title, remark, listing) {
  const head = h("div.card-head", {}, h("h2", {}, title), h("span.muted", {}, remark));
  return h("section.card", { "aria-label": title }, head, h("div.scrolls", {}, listing));
}

/** `side` is what orders and trucks are shown by, beside the first plan: actual or forecast. */
export function sections(report, day, side) {
  const { summary, orders, trucks } = report;
  const write = measures(day);

  function listing(noun, items, names) {
    const cell = (item, name) => {
      const [own, planned] = [item[side], item.planned].map(write[name]);
      return [own, own !== planned && h("small", {}, `plan ${planned}`)];
    };
    const row = (item) => [
      h("b", {}, joined(item.id, item.customer ?? item.driver)),
      ...names.map((name) => cell(item, name)),
      percent(item.ticketed_share),
    ];
    return card(
      `By ${noun.toLowerCase()}`,
      `${SIDES[side]}, with the first plan where it differs`,
      items.length
        ? table([noun, ...asFigures([...names, "Ticketed"])], items.map(row))
        : h("p.empty", {}, "None so far."),
    );
  }

  const whole = Object.entries(SIDES).map(([key, label]) => [
    h("b", {}, label),
    ...OF_DAY.map((name) => write[name](summary[key])),
  ]);
  const share = summary.ticketed_share;
  return [
    share !== null &&
      share < 1 &&
      notice(
        "info",
        `Tickets gave ${percent(Math.min(share, 0.99))} of the times so far. The others are taken to be as planned.`,
      ),
    card(
      "The day",
      `On time is within ${minutes(report.on_time_minutes)} of the wanted start`,
      table(["", ...asFigures(OF_DAY)], whole),
    ),
    listing("Order", orders, OF_ORDERS),
    listing("Truck", trucks, OF_TRUCKS),
  ];
}
