// How each kind of value is shown in a box, and read back from what is typed. Text that cannot be
// read is kept as typed, so that the service refuses it by name and nothing is guessed.

import { inHabit, OFFSET_TIME } from "../lib/clock.js";
import { isObject } from "../lib/json.js";

const DECIMAL = /^-?(\d+[.,]?\d*|[.,]\d+)$/;
const THOUSANDS_OR_DECIMAL = /^-?[1-9]\d{0,2},\d{3}$/;
const TIME =
  /^(?:(\d{4}-\d\d-\d\d)[T ]+)?(\d\d?)(?:[:.h]?(\d\d)(:\d\d)?|h)?\s*(?:([ap])\.?m?\.?)?$/i;
const RANGE_DASH = /\s*–\s*|\s+(?:-|to)\s+|(?<=^[^-]+)-(?=[^-]+$)/;
const PRICE = /^(.*\S)\s*[:=]\s*(\S+)$/;

const asText = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

const parts = (typed, separator = /[,;]/) =>
  typed
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);

export const text = { show: asText, read: (typed) => typed };

/** A box holds one line, and would drop the line breaks. */
export const lines = {
  show: (value) => asText(value).replace(/\r\n?|\n/g, "↵"),
  read: (typed) => typed.replaceAll("↵", "\n"),
};

export const number = {
  show: asText,
  read: (typed) =>
    DECIMAL.test(typed) && !THOUSANDS_OR_DECIMAL.test(typed)
      ? Number(typed.replace(",", "."))
      : typed,
};

/** A number whose `null` means something of its own, written as `word`. */
export const numberOr = (word) => ({
  word,
  show: asText,
  read: (typed) => (typed.toLowerCase() === word ? null : number.read(typed)),
});

export const time = {
  show(value, { clock }) {
    const instant = clock.read(value);
    const isRead = !Number.isNaN(instant);
    const written = (isRead && OFFSET_TIME.test(value) ? clock.written(instant) : asText(value))
      .replace(`${clock.date}T`, "")
      .replace(/(?<=\d)T(?=\d)/, " ");
    return isRead ? inHabit(written) : written;
  },
  read(typed, { clock, problem }) {
    const [, date, hour, minute = "00", second = "", half] = typed.match(TIME) ?? [];
    if (hour === undefined || (half && hour > 12)) return typed;
    const hours = half ? (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hour;
    const day = date ?? (problem.date ? null : clock.date);
    return `${day ? `${day}T` : ""}${String(hours).padStart(2, "0")}:${minute}${second}`;
  },
};

export const list = {
  show: (value) => (Array.isArray(value) ? value.join(", ") : asText(value)),
  read: parts,
};

/** "north: 2, south: 3,5" is `{north: 2, south: 3.5}`. */
export const prices = {
  show(value) {
    const price = ([name, amount]) => `${name}: ${asText(amount)}`;
    return isObject(value) ? Object.entries(value).map(price).join(", ") : asText(value);
  },
  read(typed) {
    const pairs = parts(typed, /;|,(?!\d)/).map((part) => part.match(PRICE));
    if (pairs.includes(null)) return typed;
    const read = Object.fromEntries(pairs.map(([, name, amount]) => [name, number.read(amount)]));
    return Object.keys(read).length === pairs.length ? read : typed;
  },
};

export const location = {
  show: (value) => (value.lat === undefined ? asText(value) : `${value.lat}, ${value.lon}`),
  read(typed) {
    const figures = typed.split(/\s*[,;]\s*|\s+/).map(Number);
    const [lat, lon] = figures;
    return figures.length === 2 && figures.every(Number.isFinite) ? { lat, lon } : typed;
  },
};

export const windows = {
  show(value, context) {
    const range = (each) =>
      [each?.start, each?.end].map((end) => time.show(end ?? "", context)).join("–");
    return Array.isArray(value) ? value.map(range).join(", ") : asText(value);
  },
  read(typed, context) {
    const ranges = parts(typed).map((range) => range.split(RANGE_DASH));
    if (ranges.some((ends) => ends.length !== 2)) return typed;
    return ranges.map(([start, end]) => ({
      start: time.read(start, context),
      end: time.read(end, context),
    }));
  },
};

/** Drawn as a list of `[value, label]`. The first is what a key that is left out means. */
export const oneOf = (choices) => ({ choices });

/** Drawn as a check box. */
export const flag = {};
