// Which live day is today's. A day's date is read in its own time zone, not in the browser's.

import { get } from "../lib/api.js";
import { daysAfter, today } from "../lib/clock.js";

const MOST_A_DATE = 50;

export const isToday = (day) => day.date === today(day.timezone);

export async function daysOn(date, signal) {
  return (await get(`/days?${new URLSearchParams({ date, limit: MOST_A_DATE })}`, signal)).items;
}

/** The newest first, but a replay only after those that follow the real clock. */
export async function todaysDays(signal) {
  const dates = new Set(["Etc/GMT+12", "UTC", "Etc/GMT-14"].map((zone) => today(zone)));
  const days = await Promise.all([...dates].map((date) => daysOn(date, signal)));
  const isReplay = (day) => day.clock !== "wall";
  const opened = (day) => Date.parse(day.created_at);
  return days
    .flat()
    .filter(isToday)
    .sort((a, b) => isReplay(a) - isReplay(b) || opened(b) - opened(a));
}

/** Today, or tomorrow if today has its live day. */
export async function nextFreeDate(zone = "UTC") {
  const isTaken = (await daysOn(today(zone))).some(({ clock }) => clock === "wall");
  return daysAfter(today(zone), isTaken ? 1 : 0);
}
