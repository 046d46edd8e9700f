// Sends this dispatcher's events, and takes them back, the last one first.

import { h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { newEventId, sendEvents } from "./feed.js";
import { eventsNewestFirst } from "./log.js";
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

  async function send(event) {
    const sent = { id: newEventId(), words: describe(latest(), event) };
    await sendEvents(id, [{ ...event, id: sent.id }]);
    own.push(sent);
    tell(sent.words);
  }

  /** It is found by its id, since the answer to a repeated request does not tell its version. */
  async function undo() {
    const last = own.at(-1);
    for await (const event of eventsNewestFirst(id)) {
      if (event.id !== last.id) continue;
      if (!event.undone) await sendEvents(id, [{ type: "undo", event: event.version }]);
      break;
    }
    own.splice(own.indexOf(last), 1);
    tell(`Undone: ${last.words}`);
  }

  function onKey({ key, ctrlKey, metaKey, shiftKey, repeat, target }) {
    const isUndo = key === "z" && (ctrlKey || metaKey) && !shiftKey && !repeat;
    if (isUndo && own.length && !target.closest("input, .task")) undoButton.click();
  }

  addEventListener("keydown", onKey, { signal });
  return { element: h("div.last-action", {}, words, undoButton), send };
}
