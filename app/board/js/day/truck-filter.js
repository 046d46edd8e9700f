// Narrows the chart of a large fleet to the trucks that a dispatcher is looking for.

import { h } from "../lib/dom.js";
import { joined } from "../lib/format.js";
import { currentTrip, outageOf } from "./join.js";
import { standingOf } from "./stages.js";

/** So many rows fit on a laptop's screen. */
const FEW_TRUCKS = 14;

const has = (truck, kind) => truck.trips.some((trip) => standingOf(trip).kind === kind);
const isOut = (truck) => (currentTrip(truck)?.status ?? "planned") !== "planned";
const isDown = (day, truck) => outageOf(day, truck) || truck.asked.out_of_service;

/** Each is `[label, admits(truck)]`. */
const groupsOf = (day) => [
  ["All trucks", () => true],
  ["Overdue", (truck) => has(truck, "overdue")],
  ["On a trip", isOut],
  ["Not on a trip", (truck) => !isOut(truck) && !isDown(day, truck)],
  ["Down", (truck) => isDown(day, truck)],
  ...(day.plants.length > 1 ? day.plants : []).map((plant) => [
    `Loading at ${plant.name}`,
    (truck) => truck.trips.some((trip) => trip.plant === plant),
  ]),
];

export function truckFilter(onChange) {
  const group = h("select", { "aria-label": "Trucks shown" });
  const find = h("input", {
    type: "search",
    placeholder: "Truck or driver",
    "aria-label": "Find a truck or a driver",
  });
  const element = h("div.truck-filter.field", { oninput: onChange }, find, group);

  /** The options are changed in place, since new ones would close a list that is open. */
  function show(day) {
    element.hidden = day.trucks.length <= FEW_TRUCKS;
    for (const [index, [label, admits]] of groupsOf(day).entries()) {
      const option = group.options[index] ?? group.appendChild(h("option"));
      option.text = `${label} (${day.trucks.filter(admits).length})`;
    }
  }

  function trucksOf(day) {
    const [, admits] = groupsOf(day)[group.selectedIndex] ?? groupsOf(day)[0];
    const sought = find.value.trim().toLowerCase();
    const isSought = ({ id, asked }) => joined(id, asked.driver).toLowerCase().includes(sought);
    return day.trucks.filter((truck) => admits(truck) && isSought(truck));
  }

  function clear() {
    [group.selectedIndex, find.value] = [0, ""];
    onChange();
  }

  return { element, show, trucksOf, clear };
}
