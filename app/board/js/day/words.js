// An event, as a line that a dispatcher can read.

import { labelOf } from "../forms/box.js";
import { fieldOf, STATUSES } from "../forms/fields.js";
import { flag, text, time } from "../forms/types.js";
import { joined } from "../lib/format.js";
import { stageName } from "./stages.js";

const STATUS_NAMES = Object.fromEntries(STATUSES);
const NOT_CHANGES = ["type", "id", "at", "now", "version", "received_at", "undone"];

const clockTime = ({ clock }, text) =>
  Number.isNaN(clock.read(text)) ? text : clock.time(clock.read(text));

const until = (day, event) => (event.until ? ` until ${clockTime(day, event.until)}` : "");

const WORDS = {
  order: (day, { order }) => fieldWords(day, "orders", order),
  ticket: (day, { status, trip, truck, order, volume }) =>
    `${joined(trip && `Load ${trip}`, truck && `Truck ${truck}`, order && `Order ${order}`)}: ${joined(stageName(status), volume && day.volume(volume))}`,
  load_lost: (_, { trip, reason }) => `Load ${trip} lost${reason ? `: ${reason}` : ""}`,
  truck_down: (day, event) =>
    `Truck ${event.truck} down${until(day, event)}${event.keeps_load ? ", keeping its load" : ""}`,
  truck_up: (_, { truck }) => `Truck ${truck} back in use`,
  plant_down: (day, event) => `${day.placeName(event.plant)} down${until(day, event)}`,
  plant_up: (day, { plant }) => `${day.placeName(plant)} back in use`,
  assign: (day, { trip, truck, plant, load_start: start, force }) =>
    joined(
      `Load ${trip} assigned`,
      truck && `truck ${truck}`,
      plant && day.placeName(plant),
      start && `loads ${clockTime(day, start)}`,
      force && "forced",
    ),
  release: (_, { trip }) => `Load ${trip} released`,
  change: changeWords,
  undo: (_, { event }) => `Undo of event ${event}`,
  tick: () => "The clock moved on",
};

export const describe = (day, event) => WORDS[event.type](day, event);

export function valueWords(day, list, key, value) {
  const { type } = fieldOf(list, key);
  if (key === "status") return STATUS_NAMES[value ?? "firm"];
  if (type === flag) return value ? "yes" : "no";
  if (value === null) return "none";
  if (type === time) return clockTime(day, value);
  return type === text && typeof value === "object" ? JSON.stringify(value) : type.show(value, day);
}

/** "Order 1042: Volume (m³) 24 · Start 10:00" */
function fieldWords(day, list, { id, ...fields }) {
  const one = ([key, value]) => {
    const [name, shown] = [labelOf(fieldOf(list, key), day), valueWords(day, list, key, value)];
    if (key === "status") return shown;
    if (value === null) return `${name} cleared`;
    return typeof value === "boolean" ? `${name}: ${shown}` : `${name} ${shown}`;
  };
  return `${fieldOf(list, "id").label} ${id}: ${joined(...Object.entries(fields).map(one))}`;
}

function changeWords(day, event) {
  const period = ({ start, end, factor }) =>
    `${clockTime(day, start)}–${clockTime(day, end)} × ${factor}`;
  const part = ([key, value]) => {
    if (["orders", "trucks", "plants", "yards", "pumps"].includes(key))
      return value.map((item) => fieldWords(day, key, item));
    if (key === "delays")
      return value.map(({ trip, minutes }) => `Load ${trip} ${minutes} min late`);
    if (key === "traffic") return `Traffic: ${value.map(period).join(", ") || "none"}`;
    const isPlain = (each) => typeof each !== "object";
    const values = [value].flat();
    const name = key.replaceAll("_", " ");
    return values.every(isPlain) ? `Changed: ${name} ${values.join(", ")}` : `Changed: ${name}`;
  };
  const changes = Object.entries(event).filter(([key]) => !NOT_CHANGES.includes(key));
  return changes.flatMap(part).join("; ") || "Planned again";
}
