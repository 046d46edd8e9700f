// What stands under a plan's map: the legend, and what the map cannot show.

import { h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { button, notice } from "../lib/widgets.js";
import { isDrive } from "./movement.js";
import { SYMBOLS, symbol } from "./symbols.js";

const TRUCK_LOOKS = ["loaded", "unloaded", "standing"];
const CHOSEN_LINES = {
  loaded: "Driven loaded",
  unloaded: "Driven empty",
  pump: "Driven by a pump",
};

/** `lines` has how many legs are drawn as `roads` and `straight`, and the looks of those `chosen`. */
export function mapLegend(day, marks, lines, whyStraight) {
  const looks = new Set(marks.map(({ look }) => look));
  if (day.trips.size) for (const look of TRUCK_LOOKS) looks.add(look);
  if (day.pumps.length) looks.add("pump");
  const key = (sign, name) => h("li", {}, sign, name);
  const line = (look, name) => key(h(`span.line-swatch.${look}`), name);
  return [
    Object.keys(SYMBOLS)
      .filter((look) => looks.has(look))
      .map((look) => key(symbol(look), SYMBOLS[look][0])),
    day.trips.size > 0 && key(h("span.map-tally", {}, 2), "On duty at a plant"),
    lines.roads > 0 && line("road", "Route by road"),
    lines.straight > 0 && line("straight", `Straight line: ${whyStraight}`),
    Object.entries(CHOSEN_LINES)
      .filter(([look]) => lines.chosen.includes(look))
      .map(([look, name]) => line(look, name)),
  ];
}

export function fleetWords(fleet) {
  const onDuty = fleet.filter(({ stage }) => stage);
  const driving = onDuty.filter(({ stage }) => isDrive(stage));
  const atDepots = onDuty.filter(({ stage, isAtDepot }) => isAtDepot && !isDrive(stage));
  const unseen = onDuty.filter(({ at }) => !at).length;
  if (!onDuty.length) return "Nobody is on duty";
  return joined(
    `${driving.length} driving`,
    `${onDuty.length - driving.length - atDepots.length} on site`,
    `${atDepots.length} at a plant or yard`,
    unseen > 0 && `${unseen} not on the map`,
  );
}

export function routerFault(routes) {
  return notice(
    "warning",
    h("b", {}, "Straight lines stand in for the routes that are missing. "),
    routes.fault,
    " ",
    button("Try again", () => routes.ask(), { look: "link" }),
  );
}

/** `locate(id)` lets the dispatcher place one. It is null while nothing can be changed. */
export function placeButtons(places, locate) {
  const entry = ({ id, title }) =>
    locate ? button(title, () => locate(id), { symbol: "pin" }) : h("span.badge", {}, title);
  return h("div.actions.unplaced", {}, places.map(entry));
}

export function unplacedList(places, locate) {
  const has = places.length === 1 ? "has" : "have";
  return h(
    "details.map-unplaced",
    {},
    h("summary", {}, `${count(places.length, "place")} ${has} no location`),
    placeButtons(places, locate),
  );
}

export function nothingPlaced(places, locate) {
  return h(
    "div.empty.stack.scrolls",
    {},
    h("h2", {}, "No plant or site has a location yet"),
    h(
      "p",
      {},
      "The map needs each one's latitude and longitude. A sheet can have columns for them, and the " +
        "editor has a pin in each row. ",
      locate && "Or place them here, a plant first:",
    ),
    placeButtons(places, locate),
  );
}
