// One live day, as its dispatchers share it.

import { MINUTE } from "../lib/clock.js";
import { fill } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { liveBoard } from "./board.js";
import { openDesk } from "./desk.js";
import { followDay, nowOf } from "./feed.js";
import { dayHeader, dayName } from "./header.js";
import { joinLive, outageOf } from "./join.js";

const TICK_MS = 1000;
const LONGEST_CLICK_MS = 700;

export async function dayPage(main, signal, id) {
  let state;
  let day = null;
  let header;
  let drawnPlan = null;
  const latest = () => day;
  const desk = openDesk(id, latest, signal);
  const board = liveBoard(id, desk, latest, signal);

  function draw() {
    const now = nowOf(state.day);
    if (state.plan !== drawnPlan) {
      drawnPlan = state.plan;
      day = Object.assign(joinLive(state.problem, state.plan, now), { id });
      board.showPlan(day);
    } else if (day && Math.floor(now / MINUTE) !== Math.floor(day.now / MINUTE)) {
      day.now = now;
      board.drawNow();
    }
    board.showAlerts(state.day.alerts);
    const down = (day?.plants ?? []).filter((plant) => outageOf(day, plant));
    header.show(
      state,
      down.map(({ name }) => name),
    );
  }

  const drawSoon = betweenClicks(draw, signal);
  const timer = setInterval(() => state && drawSoon(), TICK_MS);
  try {
    await followDay(id, signal, (news) => {
      state = news;
      if (!header) {
        header = dayHeader(state.day, desk);
        setTitle(dayName(state.day));
        fill(main, header.element, board.element, header.foot);
      }
      drawSoon();
    });
  } finally {
    clearInterval(timer);
  }
}

/** A click is lost if its button is replaced or moved while it is pressed, so `draw` waits. */
function betweenClicks(draw, signal) {
  let pressedAt = -Infinity;
  let isDue = false;
  const run = () => {
    isDue = performance.now() - pressedAt < LONGEST_CLICK_MS;
    if (!isDue && !signal.aborted) draw();
  };
  const release = () => {
    pressedAt = -Infinity;
    if (isDue) setTimeout(run);
  };
  addEventListener("pointerdown", () => (pressedAt = performance.now()), { signal });
  addEventListener("pointerup", release, { signal });
  return run;
}
