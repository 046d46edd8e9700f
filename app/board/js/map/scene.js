// What a plan's map shows: its legs, what is chosen of them, and the marks. Nothing is drawn here.

import { SEGMENT_NAMES } from "../charts/legend.js";
import { askedVolume } from "../job/orders.js";
import { joined } from "../lib/format.js";
import { fan } from "./marks.js";
import { isDrive, positionAt, stagesOf } from "./movement.js";
import { placesIn } from "./places.js";
import { SYMBOLS } from "./symbols.js";

const RANKS = { site: 0, standing: 1, moving: 2, late: 3, depot: 4, short: 5, lit: 6 };

/** `groupsOf` is that of the order list, so that the two agree on how each order stands. */
export function sceneOf(day, groupsOf) {
  const places = placesIn(day.problem);
  const tours = day.vehicles.map((vehicle) => ({ vehicle, stages: stagesOf(vehicle, places) }));
  const looks = groupsOf(day.orders).flatMap(([, , orders, lookOf]) =>
    orders.map((order) => [order.id, { order, look: lookOf(order) }]),
  );
  return { day, places, tours, sites: new Map(looks) };
}

/** The `stages` of the chosen vehicle, trip or order, and the ids of what they touch. */
export function chosenIn({ day, tours }, { vehicle: key, order, trip }) {
  const isOfOrder = (stage) =>
    day.trips.get(stage.trip)?.order.id === order || [stage.from, stage.place].includes(order);
  const isChosen = (vehicle, stage) => {
    if (key !== null) return vehicle.key === key;
    if (trip !== null) return stage.trip === trip && !vehicle.isPump;
    // A pump that drives on from this site is on its way to other work.
    return order !== null && (vehicle.isPump ? stage.place === order : isOfOrder(stage));
  };
  const stages = tours.flatMap(({ vehicle, stages: all }) =>
    all.filter((stage) => isChosen(vehicle, stage)).map((stage) => ({ ...stage, vehicle })),
  );
  const ends = stages.filter(isDrive).flatMap(({ from, place }) => [from, place]);
  return {
    isAny: key !== null || order !== null,
    key,
    stages,
    places: new Set([order, ...ends, ...stages.map(({ place }) => place)]),
  };
}

export function placeMarks({ day, places, sites }, chosen) {
  const shiftAt = fan();
  const located = [...places.values()].filter(({ at }) => at);
  return located.map((place) => {
    const site = sites.get(place.id);
    const isLit = chosen.places.has(place.id);
    const mark = site ? siteMark(day, site, place) : { ...depotMark(place), hasTally: true };
    return {
      ...mark,
      key: place.id,
      at: place.at,
      shift: shiftAt(place.at),
      isLit,
      isDim: site && chosen.isAny && !isLit,
      ...(isLit && { rank: RANKS.lit + mark.rank, needsLabel: true }),
    };
  });
}

export const depotMark = ({ list, name, title }) => ({
  look: list === "plants" ? "plant" : "yard",
  names: [name],
  words: title,
  rank: RANKS.depot,
  needsLabel: true,
});

function siteMark(day, { order, look }, { id, name, title }) {
  const start = Number.isFinite(order.wanted) && day.clock.time(order.wanted);
  return {
    look,
    order: id,
    names: [name, id],
    words: joined(title, SYMBOLS[look][0], start, askedVolume(day, order), order.asked.address),
    rank: RANKS[look] ?? RANKS.site,
    needsLabel: look === "short",
  };
}

/** Each vehicle with its position. One that `isAtDepot` is at a plant or a yard, and on duty. */
export function fleetAt(instant, { day, places, tours }, routes) {
  return tours.map((tour) => {
    const position = positionAt(instant, tour, { places, traffic: day.traffic, routes });
    const isAtDepot = position.stage && position.place && position.place.list !== "orders";
    return { vehicle: tour.vehicle, ...position, isAtDepot: Boolean(isAtDepot) };
  });
}

/** Those at a depot are only counted there, and those off duty left out, unless they are chosen. */
export function vehicleMarks(instant, fleet, { day, places }, chosen) {
  const shiftAt = fan([...places.values()].map(({ at }) => at));
  const atWork = chosen.stages.filter(({ start, end }) => start <= instant && instant < end);
  const lit = new Set([chosen.key, ...atWork.map(({ vehicle }) => vehicle.key)]);
  return fleet
    .filter(
      ({ vehicle, at, stage, isAtDepot }) => at && (lit.has(vehicle.key) || (stage && !isAtDepot)),
    )
    .map((position) => {
      const { vehicle, at, stage, heading } = position;
      const isLit = lit.has(vehicle.key);
      const isDim = chosen.isAny && !isLit;
      const moving = stage?.kind === "drive_loaded" ? "loaded" : "unloaded";
      return {
        key: vehicle.key,
        vehicle: vehicle.key,
        at,
        shift: stage?.leg ? [0, 0] : shiftAt(at),
        look: vehicle.isPump ? "pump" : stage?.leg ? moving : "standing",
        heading: vehicle.isPump ? 0 : heading,
        names: isDim ? [] : [vehicle.id],
        words: joined(vehicle.key, doing(position, places, day)),
        rank: isLit ? 2 * RANKS.lit : RANKS[stage.leg ? "moving" : "standing"],
        needsLabel: isLit,
        isLit,
        isDim,
      };
    });
}

export function doing({ stage }, places, { clock }) {
  if (!stage) return "Off duty";
  const { name } = places.get(stage.place);
  if (!isDrive(stage))
    return `${SEGMENT_NAMES[stage.kind].replace("Truck waits", "Waiting")} at ${name}`;
  const load = stage.kind === "drive_loaded" ? "Taking a load" : "Driving";
  return `${load} to ${name}, due ${clock.time(stage.end)}`;
}
