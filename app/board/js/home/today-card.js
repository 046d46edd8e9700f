// Leads to today's live day, or offers to start it.

import { dayName } from "../day/header.js";
import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { redirect } from "../lib/router.js";
import { button } from "../lib/widgets.js";
import { startFromFleet } from "../start/sources.js";
import { todaysDays } from "../start/today.js";

const LOOK_AGAIN_MS = 3000;
const MOST_BUTTONS = 3;

export async function todayCard(signal) {
  const [[first], fleets] = await Promise.all([todaysDays(signal), get("/fleets", signal)]);
  const element = h("section.card.today", { "aria-label": "Today" });
  let isInUse = false;

  /** A colleague, an ERP or the demo may start it. A page that nobody has touched then opens it. */
  async function lookAgain() {
    const [day] = document.hidden ? [] : await todaysDays(signal).catch(() => []);
    if (signal.aborted) return;
    if (!day) setTimeout(lookAgain, LOOK_AGAIN_MS);
    else show(day);
  }

  function show(day) {
    if (day && !isInUse && location.pathname === "/") return redirect(`/days/${day.id}`);
    fill(element, day ? running(day, fleets.items) : notStarted(fleets.items));
  }

  for (const type of ["pointerdown", "keydown", "dragenter"])
    addEventListener(type, () => (isInUse = true), { signal });
  show(first);
  if (!first) setTimeout(lookAgain, LOOK_AGAIN_MS);
  return element;
}

const parts = (title, words, ...actions) => [
  h("div", {}, h("h2", {}, title), h("p.muted", {}, words)),
  h("div.actions", {}, actions),
];

const running = (day, fleets) =>
  parts(
    `Today: ${dayName(day)}`,
    fleets.length
      ? "A new day starts from a saved fleet, with none of today's breakdowns."
      : "To start tomorrow with no typing, save a fleet under Orders and fleet.",
    fleetButtons(fleets, day.clock === "wall" ? "Start tomorrow" : "Start a real day"),
    h("a.button.primary", { href: `/days/${day.id}` }, "Open today"),
  );

const notStarted = (fleets) =>
  parts(
    "Today has no live day yet",
    "A live day is one plan that the whole office shares, and that follows what happens. " +
      "Start it from a saved fleet, from an order sheet or from a finished plan.",
    fleetButtons(fleets, "Start today", "primary"),
    h(
      fleets.length ? "a.button" : "a.button.primary",
      { href: "/new" },
      "Start today from orders and a fleet",
    ),
  );

function fleetButtons(fleets, label, look) {
  if (fleets.length > MOST_BUTTONS)
    return h("a.button", { href: "/fleets" }, `${label} from a saved fleet`);
  return fleets.map(({ name }) =>
    button(`${label} from “${name}”`, () => startFromFleet(name), { look }),
  );
}
