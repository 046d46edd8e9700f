const PATH = /^(\w+)(?:\[(\d+)\])?(?:\.(\w+))?/;

/** "orders[3].location.lat" is `{kind: "orders", index: 3, key: "location"}`. */
export function locate(path) {
  const [, kind, index, key] = (path ?? "").match(PATH) ?? [];
  return { kind, index: index === undefined ? undefined : Number(index), key };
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
