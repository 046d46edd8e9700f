// Wall-clock times in the plan's zone, whatever zone the browser is in. An instant is epoch ms.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const CLOCK_TIME = /^\d\d?:\d\d(:\d\d)?$/;
const LOCAL_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/;
export const OFFSET_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*(Z|[+-]\d\d(:?\d\d)?)$/;

const HAS_12_HOURS = Intl.DateTimeFormat(undefined, { hour: "numeric" }).resolvedOptions().hour12;

/** One that the reader is told to write must keep its offset. */
const STAMP = /(?<!Write .*)(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?::00|(:\d\d))[+-]\d\d:\d\d/g;
/** Not part of a longer figure, an offset or a quotation, and not yet followed by "am" or "pm". */
const TIME_IN_TEXT = /(?<![\w:+'"“])([01]?\d|2[0-3])((?::[0-5]\d){1,2})(?![:.]?\d| ?[ap]m\b)/gi;

/** Each "13:30" in `text` as the browser's user writes it: unchanged, or "1:30 pm". */
export function inHabit(text) {
  if (!HAS_12_HOURS) return text;
  const inHalves = (_, hour, rest) => `${hour % 12 || 12}${rest} ${hour < 12 ? "am" : "pm"}`;
  return text
    .replace(STAMP, "$1 $2$3")
    .split(/(\dT[\d:.]+[+-][\d:]+)/)
    .map((part, index) => (index % 2 ? part : part.replace(TIME_IN_TEXT, inHalves)))
    .join("");
}

export const browserZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

export class Clock {
  #offsets = new Map();
  #namer;

  /** `date` is the day on which a bare "08:00" falls. Throws a RangeError for an unknown zone. */
  constructor(zone, date) {
    this.zone = zone;
    this.date = date;
    this.#namer = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  }

  /** Asking Intl is slow, and clocks change only on the quarter hour. */
  offset(instant) {
    const quarter = Math.floor(instant / (15 * MINUTE));
    if (!this.#offsets.has(quarter)) {
      const [, sign, hours, minutes] = this.#namer.format(instant).match(/GMT(?:(.)(\d+):(\d+))?/);
      const size = sign ? hours * HOUR + minutes * MINUTE : 0;
      this.#offsets.set(quarter, sign === "+" ? size : -size);
    }
    return this.#offsets.get(quarter);
  }

  /** "2026-03-02T08:00:00" */
  local(instant) {
    return new Date(instant + this.offset(instant)).toISOString().slice(0, 19);
  }

  /** To be read, never sent: "08:00" or "8:00 am", with "+1" on the day after `date`. */
  time(instant) {
    const local = this.local(instant);
    const days = (Date.parse(local.slice(0, 10)) - Date.parse(this.date)) / DAY;
    const mark = days ? `${days > 0 ? "+" : "−"}${Math.abs(days)}` : "";
    return inHabit(local.slice(11, 16)) + mark;
  }

  /** For an axis, where "1 pm" will do for "1:00 pm". */
  hour(instant) {
    return this.time(instant).replace(":00 ", " ");
  }

  span(start, end) {
    return `${this.time(start)}–${this.time(end)}`;
  }

  /** The shortest way to write an instant in a request: "08:00", or with its date. */
  written(instant) {
    const local = this.local(instant).replace(/:00$/, "");
    return local.startsWith(`${this.date}T`) ? local.slice(11) : local;
  }

  /** The instant of a time in any of a request's forms, or NaN. */
  read(text) {
    if (OFFSET_TIME.test(text)) return Date.parse(text.replace(/[+-]\d\d$/, "$&:00"));
    const local = CLOCK_TIME.test(text) ? `${this.date}T${text.replace(/^\d:/, "0$&")}` : text;
    const wall = LOCAL_TIME.test(local) ? Date.parse(`${local.replace(" ", "T")}Z`) : NaN;
    return Number.isNaN(wall) ? NaN : wall - this.offset(wall - this.offset(wall));
  }
}

export function today(zone = browserZone()) {
  return new Clock(zone).local(Date.now()).slice(0, 10);
}

export const daysAfter = (date, days) =>
  new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);
