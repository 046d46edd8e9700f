// Writing events into the body of a re-plan. Each way gives the paths of what it wrote.

import { DAY } from "../lib/clock.js";

export const find = (items, id) => items.find((item) => item.id === id);

export function append(body, list, ...items) {
  return items.map((item) => {
    body[list] ??= [];
    return `${list}[${body[list].push(item) - 1}]`;
  });
}

/** Two events about one thing make one entry. */
export function amend(body, list, id, fields) {
  const index = (body[list] ?? []).findIndex((item) => item.id === id);
  if (index < 0) return append(body, list, { id, ...fields });
  body[list][index] = { ...body[list][index], ...fields };
  return [`${list}[${index}]`];
}

/** A list in a re-plan replaces the old one, so the earlier downtime goes with it. */
export function addDowntime(body, day, list, id, { start, end }) {
  const earlier = find(body[list] ?? [], id)?.downtime ?? find(day[list], id).asked.downtime ?? [];
  const window = {
    start: start ?? body.now ?? `${day.clock.date}T00:00`,
    end: end ?? day.clock.local(day.end + DAY / 2),
  };
  return amend(body, list, id, { downtime: [...earlier, window] });
}
