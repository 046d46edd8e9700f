// The questions that are asked before a live day opens.

import { newEventId } from "../day/feed.js";
import { dayName } from "../day/header.js";
import { send } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { go } from "../lib/router.js";
import { labelled, notice, select } from "../lib/widgets.js";
import { daysOn } from "./today.js";

const LONGEST_NAME = 500;
const TRACKING = [
  ["planned", "As planned, unless told otherwise"],
  ["tickets", "Only by tickets and drivers' taps"],
];

/** `about` says what it starts from, and `sourceOn(date)` gives that part of the request. */
export function askToStart({ about, name, date, sourceOn }) {
  const nameBox = h("input", { value: name, maxlength: LONGEST_NAME, placeholder: "Untitled day" });
  const dateBox = h("input", { type: "date", required: true, value: date, oninput: showOthers });
  const others = h("div.slot");
  const keys = new Map();
  let tracking = "planned";

  /** Two days for one date would split the office between them. */
  async function showOthers() {
    const asked = dateBox.value;
    const days = asked ? await daysOn(asked).catch(() => []) : [];
    if (asked !== dateBox.value) return;
    const link = (day) => [" ", h("a", { href: `/days/${day.id}` }, dayName(day))];
    fill(others, days.length > 0 && notice("warning", "That date has a live day:", link(days[0])));
  }

  async function start() {
    const source = await sourceOn(dateBox.value);
    const body = JSON.stringify({ ...source, name: nameBox.value.trim() || undefined, tracking });
    // If the answer is lost, pressing again opens no second day.
    if (!keys.has(body)) keys.set(body, newEventId());
    const headers = { "Content-Type": "application/json", "Idempotency-Key": keys.get(body) };
    const answer = await send("/days", { method: "POST", headers, body });
    go(`/days/${(await answer.json()).id}`);
  }

  const content = [
    h("p.muted", {}, about),
    labelled("Name of the day", nameBox),
    labelled("Date of the day", dateBox),
    labelled(
      "Trips move on",
      select(TRACKING, tracking, (value) => (tracking = value)),
    ),
    others,
  ];
  formDialog("Start a live day", content, "Start the day", start);
  showOthers();
}
