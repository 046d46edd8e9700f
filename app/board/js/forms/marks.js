// An error, shown under the box that it is about.

import { inHabit } from "../lib/clock.js";
import { h, uniqueId } from "../lib/dom.js";

export function markError(input, message) {
  const note = h("span.cell-error", { id: uniqueId() }, inHabit(message));
  input.ariaInvalid = "true";
  input.setAttribute("aria-describedby", note.id);
  input.after(note);
  input.closest("details")?.setAttribute("open", "");
}

export function clearErrors(root) {
  for (const note of root.querySelectorAll(".cell-error")) note.remove();
  for (const input of root.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}
