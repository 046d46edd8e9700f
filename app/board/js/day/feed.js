// A live day's link with the service: its changes as they come, and the events that are sent.

import { ApiError, get, isOutage, post, send } from "../lib/api.js";
import { parse } from "../lib/json.js";
import { pause } from "../lib/pause.js";

const RETRY_MS = 2000;
/** The service speaks more often than this, so such a stream is dead: the computer slept, say. */
const SILENCE_MS = 45_000;
const SEND_ATTEMPTS = 3;

/** When each day arrived, by the browser's steady timer. */
const arrivals = new WeakMap();

/**
 * Calls `onChange({day, plan, problem, connected})` at each change, through restarts of the
 * service. `plan` and `problem` are null until there is a plan, and stay the same objects until
 * there is another. It rejects when `signal` is aborted, and with an `ApiError` of status 404 when
 * the day is missing or has been deleted.
 */
export async function followDay(id, signal, onChange) {
  const state = { day: null, plan: null, problem: null, connected: true };
  let planVersion = 0;
  let lastId = null;

  async function take(day) {
    arrivals.set(day, performance.now());
    if (day.plan_version !== planVersion) {
      const parts = ["plan", "problem"].map((part) => get(`/days/${id}/${part}`, signal));
      const [plan, problem] = await Promise.all(parts);
      if (belongTogether(plan, problem)) {
        Object.assign(state, { plan, problem });
        planVersion = day.plan_version;
      }
    }
    onChange({ ...Object.assign(state, { day, connected: true }) });
  }

  for (;;) {
    const sight = await whileInSight(signal);
    try {
      // A stream that is resumed need not speak until something changes.
      if (state.day) await take(await get(`/days/${id}`, signal));
      for await (const message of newestMessages(id, lastId, sight)) {
        if (message.event === "deleted") {
          throw new ApiError(404, { detail: "This day has been deleted." });
        }
        await take(parse(message.data));
        lastId = message.id;
      }
    } catch (error) {
      signal.throwIfAborted();
      if (error.name === "AbortError") continue;
      if (!isOutage(error) || !state.day) throw error;
    }
    if (state.day) onChange({ ...Object.assign(state, { connected: false }) });
    await pause(RETRY_MS);
  }
}

/**
 * Waits until the tab is shown, and gives a signal that is aborted when it is hidden. A browser has
 * six connections to a host, so six forgotten tabs with a stream each would block every request.
 */
async function whileInSight(signal) {
  const onChange = (listener) =>
    document.addEventListener("visibilitychange", listener, { once: true, signal });
  while (document.hidden) await new Promise(onChange);
  const hiding = new AbortController();
  onChange(() => hiding.abort());
  return AbortSignal.any([signal, hiding.signal]);
}

/**
 * The two are fetched apart, so a re-plan may fall between them. If it does, the stream is about
 * to say so, and they are fetched again.
 */
function belongTogether(plan, problem) {
  const isKnown = (list) => {
    const asked = new Set((problem[list] ?? []).map(({ id }) => id));
    return plan[list].every(({ id }) => asked.has(id));
  };
  const hasAllOrders = plan.orders.length === (problem.orders ?? []).length;
  return hasAllOrders && ["orders", "trucks", "plants", "pumps"].every(isKnown);
}

/**
 * The stream's messages until it ends or breaks. Each holds the whole day, so of several that
 * arrive together only the last is given. `EventSource` is of no use, as it cannot send a key.
 */
async function* newestMessages(id, lastId, signal) {
  const headers = lastId === null ? {} : { "Last-Event-ID": lastId };
  const response = await send(`/days/${id}/stream`, { headers, signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const hangUp = () => reader.cancel().catch(() => {});
  try {
    for (let rest = ""; ; ) {
      const silence = setTimeout(hangUp, SILENCE_MS);
      const { value } = await reader.read().catch(() => ({}));
      clearTimeout(silence);
      if (value === undefined) return signal.throwIfAborted();
      const blocks = (rest + value).split(/\r?\n\r?\n/);
      rest = blocks.pop();
      const message = blocks.map(fieldsOf).findLast(({ event }) => event);
      if (message) yield message;
    }
  } finally {
    hangUp();
  }
}

/** Not a regular expression, whose `.` would stop at a line separator in a user's text. */
function fieldsOf(block) {
  const field = (line) => [line.split(":", 1)[0], line.slice(line.indexOf(":") + 1).trim()];
  return Object.fromEntries(block.split("\n").map(field));
}

/** `crypto.randomUUID` is missing on a page that is served without TLS. */
export const newEventId = () => `board-${crypto.getRandomValues(new Uint32Array(3)).join("-")}`;

/**
 * Stores the events, all or none, and resolves with the day. Each is given an `id` unless it has
 * one, so that it counts once if the answer is lost and it is sent again.
 */
export async function sendEvents(id, events) {
  const body = { events: events.map((event) => ({ id: newEventId(), ...event })) };
  for (let attempt = 1; ; attempt++) {
    try {
      return await post(`/days/${id}/events`, body);
    } catch (error) {
      if (!isOutage(error) || attempt === SEND_ATTEMPTS) throw error;
      await pause(RETRY_MS);
    }
  }
}

/**
 * The day's `now` as an instant, or null. On the wall clock it runs on from the service's time,
 * whatever the browser's own clock says.
 */
export function nowOf(day) {
  if (day.now === null) return null;
  if (day.clock !== "wall") return Date.parse(day.now);
  if (!arrivals.has(day)) arrivals.set(day, performance.now());
  return Date.parse(day.now) + performance.now() - arrivals.get(day);
}
