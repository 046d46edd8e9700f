import { clearErrors, markError } from "../forms/marks.js";
import { inRows } from "../forms/paths.js";
import { failure } from "../lib/widgets.js";

export function clearRefusal(form) {
  clearErrors(form);
  for (const note of form.querySelectorAll(".notice.error")) note.remove();
}

/**
 * Puts each reason under the box that it is about, in the part of the form that `partOf(path)`
 * gives, or in the row of it with that `data-path`. What has no box is listed at the end of that.
 */
export function showRefusal(error, form, partOf = () => form) {
  if (error.name === "AbortError") return;
  if (!error.errors?.length) form.append(failure(error));
  for (const { path, message } of error.errors ?? []) {
    const whole = partOf(path);
    const rows = [...whole.querySelectorAll("[data-path]")];
    const part = rows.find(({ dataset }) => path.startsWith(dataset.path)) ?? whole;
    const keys = (path.match(/\w+/g) ?? []).reverse();
    const input = keys.map((key) => part.querySelector(`[name="${key}"]`)).find(Boolean);
    if (input) markError(input, inRows(message));
    else part.append(failure({ message: inRows(message) }));
  }
  form.querySelector("[aria-invalid]")?.focus();
  form.querySelector(".notice.error")?.scrollIntoView({ block: "nearest" });
}

/** Runs `send`, and shows in `form` why it failed if it does. */
export async function showingRefusal(form, send) {
  clearRefusal(form);
  try {
    await send();
  } catch (error) {
    showRefusal(error, form);
  }
}
