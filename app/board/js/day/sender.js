// Sends this dispatcher's events, and takes them back, the last one first.

import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { newEventId, sendEvents } from "./feed.js";
import { undosOf } from "./log.js";
import { describe } from "./words.js";

/** `latest()` gives the joined day. */
export function sender(id, latest, signal) {
  const own = [];
  const words = h("span", { role: "status" });
  const undoButton = button("Undo", undo, { hidden: true });

  function tell(text) {
    words.textContent = words.title = text;
    undoButton.hidden = !own.length;
    undoButton.title = own.length ? `Undo: ${own.at(-1).words}` : "";
  }

  const send = (event) => sendAll([event], describe(latest(), event));

  /** They are stored all or none, and are undone together. */
  async function sendAll(events, words) {
    const named = events.map((event) => ({ ...event, id: newEventId() }));
    await sendEvents(id, named);
    own.push({ ids: named.map((event) => event.id), words });
    tell(words);
  }

  /** They are found by their ids, since the answer to a repeated request tells no version. */
  async function undo() {
    const last = own.at(-1);
    const undos = await undosOf(id, last.ids);
    if (undos.length) await sendEvents(id, undos);
    own.splice(own.indexOf(last), 1);
    tell(`Undone: ${last.words}`);
  }

  function onKey({ key, ctrlKey, metaKey, shiftKey, repeat, target }) {
    const isUndo = key === "z" && (ctrlKey || metaKey) && !shiftKey && !repeat;
    if (isUndo && own.length && !target.closest("input, .task")) undoButton.click();
  }

  addEventListener("keydown", onKey, { signal });
  return { element: h("div.last-action", {}, words, undoButton), send, sendAll };
}
