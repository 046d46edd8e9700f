// What has happened, newest first, and a way to undo any of it.

import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { badge, button, failure, table } from "../lib/widgets.js";
import { keepingPlace } from "./focus.js";
import { describe } from "./words.js";

const [FIRST_PAGE, LARGEST_PAGE] = [50, 1000];
const SHOWN_AT_A_TIME = 100;

async function* eventsNewestFirst(id, signal) {
  for (let query = `limit=${FIRST_PAGE}`; query; ) {
    const page = await get(`/days/${id}/events?newest_first=true&${query}`, signal);
    yield* page.items;
    query =
      page.next_cursor && `limit=${LARGEST_PAGE}&cursor=${encodeURIComponent(page.next_cursor)}`;
  }
}

/** An undo for each event with one of these ids that is not undone yet, the newest first. */
export async function undosOf(id, eventIds, signal) {
  const [sought, undos] = [new Set(eventIds), []];
  for await (const event of eventsNewestFirst(id, signal)) {
    if (sought.delete(event.id) && !event.undone)
      undos.push({ type: "undo", event: event.version });
    if (!sought.size) break;
  }
  return undos;
}

/** The view's `draw(day)`. It fetches only the events that it does not have. */
export function logView(id, send, signal) {
  const listing = table(["No.#", "Time", "Event", ""], []);
  const showRows = keyed(listing.tBodies[0]);
  const withTickets = h("input", { type: "checkbox", checked: true, oninput: show });
  const earlier = button("Show earlier events", showMore, { look: "link", hidden: true });
  const none = h("p.empty", { hidden: true }, "Nothing has happened yet.");
  const fault = h("div.slot");
  const element = h(
    "div.event-log",
    {},
    h("label.check", {}, withTickets, "Show tickets"),
    fault,
    listing,
    none,
    earlier,
  );
  let events = [];
  let most = SHOWN_AT_A_TIME;
  let isFetching = false;
  let day;

  const newest = () => events[0]?.version ?? 0;

  async function catchUp() {
    while (newest() < day.plan.version) {
      const fresh = [];
      for await (const event of eventsNewestFirst(id, signal)) {
        if (event.version <= newest()) break;
        fresh.push(event);
      }
      events = [...fresh, ...events];
      markUndone(events);
      show();
    }
    fill(fault);
  }

  function showMore() {
    most += SHOWN_AT_A_TIME;
    show();
  }

  function show() {
    const isRoutine = ({ type }) => type === "ticket" || type === "tick";
    const wanted = events.filter((event) => withTickets.checked || !isRoutine(event));
    const part = (event) => ({
      key: [event.version, event.undone],
      draw: () => row(day, event, send),
    });
    keepingPlace(listing.tBodies[0], () => showRows(wanted.slice(0, most).map(part)));
    earlier.hidden = wanted.length <= most;
    none.hidden = day.plan.version > 0;
  }

  return (latest) => {
    day = latest;
    show();
    if (!isFetching) {
      isFetching = true;
      catchUp()
        .catch((error) => fill(fault, failure(error)))
        .finally(() => (isFetching = false));
    }
    return element;
  };
}

/** An undo can be undone in its turn, so the later events decide about the earlier. */
function markUndone(newestFirst) {
  const undone = new Set();
  for (const event of newestFirst) {
    event.undone = undone.has(event.version);
    if (event.type === "undo" && !event.undone) undone.add(event.event);
  }
}

function row(day, event, send) {
  const words = describe(day, event);
  const undo = () => send({ type: "undo", event: event.version });
  return h(
    "tr",
    {},
    h("td.figure", {}, event.version),
    h("td", {}, day.clock.time(Date.parse(event.at))),
    h("td", {}, event.undone ? h("del", {}, words) : words),
    h(
      "td.figure",
      {},
      event.undone
        ? badge("plain", null, "Undone")
        : button("Undo", undo, { look: "link", "aria-label": `Undo event ${event.version}` }),
    ),
  );
}
