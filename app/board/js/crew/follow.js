// What the pages of the batcher, the drivers and the report share: one live day, kept up to date.

import { followDay, nowOf } from "../day/feed.js";
import { dayName } from "../day/header.js";
import { joinLive } from "../day/join.js";
import { isOutage } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { joined, longDate } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { pause } from "../lib/pause.js";
import { setTitle, show } from "../lib/router.js";
import { badge, button, notice } from "../lib/widgets.js";
import { todaysDays } from "../start/today.js";

const TICK_MS = 1000;
const RETRY_MS = 2000;
const LOOK_AGAIN_MS = 5000;
const LONGEST_DELAY_MS = 30_000;
const NEWER_DAY_MS = 60_000;

/**
 * Shows `view.element` under `view.title`, and calls `view.draw(day)` at each change and each
 * second. `day` is the joined plan with `now`, `readNow()` for a later moment, and `live`, the day
 * as the service gives it. `id` may be "today", for an address that holds on every day.
 */
export async function livePage(main, signal, id, view) {
  setTitle(view.title);
  const head = pageHead(view);
  const dayId = id === "today" ? await awaitToday(main, signal) : id;
  const newer = h("div.slot");
  let state;
  let day;
  let lead;

  const readNow = () => (state.day.clock === "wall" ? Date.now() + lead : nowOf(state.day));

  function draw() {
    if (!state || signal.aborted) return;
    const { plan, problem, day: live } = state;
    const now = readNow();
    if (plan && plan !== day?.source) day = { ...joinLive(problem, plan, now), source: plan };
    head.show(state, day && Object.assign(day, { live, now, readNow }));
    if (day) view.draw(day);
  }

  function onChange(news) {
    if (!state) fill(main, h(`div.stack.${view.look}`, {}, head.element, newer, view.element));
    if (news.day !== state?.day) lead = betterLead(lead, nowOf(news.day) - Date.now());
    state = news;
    draw();
  }

  const timers = [setInterval(draw, TICK_MS)];
  const stop = () => timers.forEach(clearInterval);
  signal.addEventListener("abort", stop);
  if (id === "today") timers.push(setInterval(() => offerNewer(newer, dayId), NEWER_DAY_MS));
  try {
    await keepFollowing(
      dayId,
      signal,
      onChange,
      () => state && onChange({ ...state, connected: false }),
    );
  } catch (error) {
    if (id !== "today" || error.status !== 404) throw error;
    show();
  } finally {
    stop();
  }
}

/**
 * The steady timer stands still while a phone sleeps, so its own clock is used, with how far the
 * service's leads it. Delay only makes a reading smaller, unless the phone's clock has been set.
 */
const betterLead = (known, read) =>
  read < known && known - read < LONGEST_DELAY_MS ? known : read;

/**
 * A phone that sleeps or changes network loses its stream without a word, so it is opened anew.
 * While the page is out of sight it has none, which saves the phone's data.
 */
async function keepFollowing(id, signal, onChange, onOutage) {
  let attempt;
  const reopen = () => attempt?.abort();
  addEventListener("online", reopen, { signal });
  document.addEventListener("visibilitychange", reopen, { signal });
  for (;;) {
    while (document.hidden) await nextVisibilityChange(signal);
    attempt = new AbortController();
    try {
      await followDay(id, AbortSignal.any([signal, attempt.signal]), onChange);
    } catch (error) {
      signal.throwIfAborted();
      if (attempt.signal.aborted) continue;
      // A body that breaks off half way is a TypeError.
      if (!isOutage(error) && error.name !== "TypeError") throw error;
      onOutage();
      await pause(RETRY_MS);
    }
  }
}

const nextVisibilityChange = (signal) =>
  new Promise((resolve) =>
    document.addEventListener("visibilitychange", resolve, { once: true, signal }),
  );

async function awaitToday(main, signal) {
  for (;;) {
    const [day] = await todaysDays(signal).catch((error) => {
      if (!isOutage(error)) throw error;
      return [];
    });
    if (day) return day.id;
    fill(main, h("p.empty", {}, "Today has no live day yet. It will open here when it has."));
    await pause(LOOK_AGAIN_MS);
  }
}

/** Only offered, since a night's work goes on past midnight. */
async function offerNewer(slot, id) {
  const [day] = await todaysDays().catch(() => []);
  if (!day || day.id === id) return fill(slot);
  fill(slot, notice("info", `Today is now “${dayName(day)}”. `, button("Open it", show)));
}

function pageHead({ title, actions, isOwnPage }) {
  const [signs, facts] = [h("span", { role: "status" }), h("span")];
  const showSigns = keyed(signs);
  const name = h(isOwnPage ? "span" : "a");
  const heading = h("div.title", {}, h("h1", {}, title), signs);
  return {
    element: h("div.page-head", {}, h("div", {}, heading, h("p.muted", {}, name, facts)), actions),
    show({ day: live, connected }, day) {
      let look = day ? ["good", "check", "Live"] : ["info", "replan", "Planning"];
      if (!connected || !navigator.onLine) look = ["bad", "alert", "No connection"];
      showSigns([{ key: look, draw: () => badge(...look) }]);
      if (!name.textContent) fill(name, dayName(live)).href = `/days/${live.id}`;
      const time = day && day.now !== null ? `${day.clock.time(day.now)} ` : "";
      const zone = live.timezone.replaceAll("_", " ");
      facts.textContent = ` · ${joined(longDate(live.date), `${time}${zone} time`)}`;
    },
  };
}
