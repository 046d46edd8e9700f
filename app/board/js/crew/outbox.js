// Taps on their way to the service. Each is kept in the browser until it has been stored there, and
// has an id, so it is neither lost with the connection nor counted twice.
//
// A tap is `{day, event, before, words, tappedAt}`: `before` is the trip's stage until then. It may
// come to be `takenBack`, and has the day's `version` once the service knows all of that.

import { undosOf } from "../day/log.js";
import { post } from "../lib/api.js";

const PREFIX = "pourplan.tap.";
const RETRY_MS = 3000;
const PATIENCE_MS = 10_000;
/** The refusals that the same request would meet again. */
const FINAL = [400, 404, 409, 413, 422];

export const isUnsent = (tap) => tap.version === undefined;

/** An item each, so that two tabs do not overwrite each other's. */
function stored() {
  return Object.keys(localStorage)
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => JSON.parse(localStorage.getItem(key)))
    .sort((a, b) => a.tappedAt - b.tappedAt);
}

/** It begins with what an earlier visit left unsent. A tap that is refused is dropped. */
export function openOutbox(onChange, onRefusal, signal) {
  const taps = stored();
  let isSending = false;

  async function flush() {
    if (isSending) return;
    isSending = true;
    try {
      while (taps.some(isUnsent)) await settle(taps.find(isUnsent));
    } catch {
      // It is tried again in a moment, and those behind it wait their turn.
    } finally {
      isSending = false;
    }
  }

  async function settle(tap) {
    const { takenBack } = tap;
    try {
      const version = await deliver(tap);
      if (tap.takenBack !== takenBack) return;
      tap.version = version;
    } catch (error) {
      if (!FINAL.includes(error.status)) throw error;
      taps.splice(taps.indexOf(tap), 1);
      onRefusal(tap, error);
    }
    localStorage.removeItem(PREFIX + tap.event.id);
    onChange();
  }

  function queue(tap) {
    tap.version = undefined;
    if (!taps.includes(tap)) taps.push(tap);
    try {
      localStorage.setItem(PREFIX + tap.event.id, JSON.stringify(tap));
    } catch {
      // With no room to keep it, it lasts as long as the page.
    }
    onChange();
    flush();
  }

  const timer = setInterval(flush, RETRY_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  addEventListener("online", flush, { signal });
  flush();
  return { taps, queue };
}

/** One that is taken back is sent all the same: an attempt that got no answer may have arrived. */
async function deliver({ day, event, takenBack }) {
  const patience = () => AbortSignal.timeout(PATIENCE_MS);
  const send = async (one) =>
    (await post(`/days/${day}/events`, { events: [one] }, patience())).version;
  const version = await send(event);
  if (!takenBack) return version;
  const [undo] = await undosOf(day, [event.id], patience());
  return undo ? send({ ...undo, id: `${event.id}-undo` }) : version;
}
