import { MINUTE } from "./clock.js";

const FIGURES = [0, 1, 2, 3].map((maximumFractionDigits) =>
  Intl.NumberFormat("en-US", { maximumFractionDigits }),
);
const DATES = Intl.DateTimeFormat("en-GB", { dateStyle: "full", timeZone: "UTC" });

export const UNITS = { m3: "m³", yd3: "yd³" };

export const figure = (value, decimals = 0) => FIGURES[decimals].format(value);

export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

export const unitOf = (problem) => UNITS[problem.volume_unit ?? "m3"] ?? "";

export const longDate = (date) => DATES.format(Date.parse(date));

export const joined = (...parts) => parts.filter(Boolean).join(" · ");

export function minutes(total) {
  const whole = Math.round(total);
  if (whole < 120) return `${figure(total, total < 1 ? 1 : 0)} min`;
  return `${figure(Math.floor(whole / 60))} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}

/** "7:05", for a column of hours that are paid. */
export function hours(totalMinutes) {
  const whole = Math.round(totalMinutes);
  return `${figure(Math.floor(whole / 60))}:${String(whole % 60).padStart(2, "0")}`;
}

export const duration = (ms) => minutes(ms / MINUTE);

const AGO = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
const AGES = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** An age needs no time zone, so it cannot be mistaken for one of the plan's times. */
export function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const [unit, size] = AGES.find(([, least]) => seconds >= least) ?? [];
  return unit ? AGO.format(-Math.floor(seconds / size), unit) : "just now";
}
