import { isObject } from "../lib/json.js";

const PATH = /^(\w+)(?:\[(\d+)\])?(?:\.((?:work_rules\.)?\w+))?/;

/**
 * "orders[3].location.lat" is `{kind: "orders", index: 3, key: "location"}`. Each of a truck's
 * work rules has a box of its own, and so a key such as "work_rules.end_minutes".
 */
export function locate(path) {
  const [, kind, index, key] = (path ?? "").match(PATH) ?? [];
  return { kind, index: index === undefined ? undefined : Number(index), key };
}

/** The service counts periods of traffic from 0, and a table its rows from 1. */
export const inRows = (message) =>
  message.replace(/\btraffic\[(\d+)\]/g, (_, index) => `row ${Number(index) + 1}`);

export const valueAt = (item, key) => key.split(".").reduce((part, step) => part?.[step], item);

/**
 * `undefined` takes the key out, and with it an object that is left empty: even empty
 * `work_rules` make a driver's time paid.
 */
export function setAt(item, key, value) {
  const [outer, inner] = key.split(".");
  if (inner) {
    const part = isObject(item[outer]) ? item[outer] : {};
    setAt(part, inner, value);
    setAt(item, outer, Object.keys(part).length ? part : undefined);
  } else if (value === undefined) delete item[key];
  else item[key] = value;
}

/** `prefix` and the first number after which it names nothing in `items`. */
export function freeId(prefix, items) {
  const taken = new Set(items.map((item) => item.id));
  let number = 1;
  while (taken.has(`${prefix}${number}`)) number += 1;
  return `${prefix}${number}`;
}

export const placesOf = ({ plants = [], yards = [], orders = [] }) => [
  ...plants,
  ...yards,
  ...orders,
];
