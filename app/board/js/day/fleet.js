// Each plant, pump and truck as it is now, with its next ticket and a way to report it down or up.

import { h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { badge, button, table } from "../lib/widgets.js";
import { actionPart, nextTicket, plantActions, pumpActions, truckActions } from "./actions.js";
import { keepingPlace } from "./focus.js";
import { currentTrip, outageOf } from "./join.js";
import { standingOf } from "./stages.js";

/** The view's `draw(day)`. */
export function fleetView(desk) {
  const listing = table(["Plant, pump or truck", "Now", "Work", "Next ticket", ""], []);
  const showRows = keyed(listing.tBodies[0]);
  const extra = button("Extra truck", () => desk.report("extraTruck", {}), { symbol: "plus" });
  const element = h("div.fleet-now", {}, listing, extra);

  const control = (action) => action && actionPart(action, desk).draw();
  const row = ({ name, note, standing, work, ticket, actions }) =>
    h(
      "tr",
      { "aria-label": name },
      h("td", {}, h("b", {}, name), " ", h("span.muted", {}, note)),
      h("td", {}, badge(...standing)),
      h("td", {}, work),
      h("td", {}, control(ticket)),
      h("td", {}, h("div.actions", {}, actions.map(control))),
    );

  return (day) => {
    const lines = [
      ...day.plants.map((plant) => plantLine(day, plant)),
      ...day.pumps.map(pumpLine),
      ...day.trucks.map((truck) => truckLine(day, truck)),
    ];
    const parts = lines.map((line) => ({ key: line, draw: () => row(line) }));
    keepingPlace(listing.tBodies[0], () => showRows(parts));
    return element;
  };
}

/** What `badge` takes, if it is down. */
function downBadge(day, owner) {
  const outage = outageOf(day, owner);
  if (!outage) return owner.asked.out_of_service && ["bad", "refused", "Out of service"];
  return [
    "bad",
    "alert",
    outage.end < Infinity ? `Down until ${day.clock.time(outage.end)}` : "Down",
  ];
}

const plantLine = (day, plant) => ({
  name: plant.name,
  standing: downBadge(day, plant) || ["plain", "plant", "In use"],
  work: `${count(plant.trips.filter(({ status }) => status === "planned").length, "load")} to come`,
  actions: plantActions(day, plant),
});

const pumpLine = (pump) => ({
  name: `Pump ${pump.id}`,
  standing: downBadge({}, pump) || ["plain", "pump", "In use"],
  work: pump.jobs.map(({ order }) => order.name).join(", "),
  actions: pumpActions(pump),
});

function truckLine(day, truck) {
  const trip = currentTrip(truck);
  const { tone, symbol, words } = trip ? standingOf(trip) : { tone: "plain", words: "Free" };
  return {
    name: `Truck ${truck.id}`,
    note: truck.asked.driver,
    standing: downBadge(day, truck) || [tone, symbol, words],
    work: trip && joined(trip.order.name, `loads ${day.clock.time(trip.load_start)}`),
    ticket: nextTicket(trip),
    actions: truckActions(day, truck),
  };
}
