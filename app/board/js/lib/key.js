// The API key: kept for the tab, or for the browser if the dispatcher asks.

import { h } from "./dom.js";
import { labelled, notice, submitButton } from "./widgets.js";

const ITEM = "pourplan.key";
let asking = null;

export const storedKey = () => sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);

/** Resolves when there is a key other than `refused` to try. Callers share one prompt. */
export async function askForKey(refused) {
  if (storedKey() !== refused) return;
  asking ??= prompt(refused !== null).finally(() => (asking = null));
  await asking;
}

const forgetButton = document.querySelector(".forget-key");

/** For a computer that is shared, and for a dispatcher who has two keys. */
export function offerToForgetKey() {
  forgetButton.hidden = storedKey() === null;
  forgetButton.addEventListener("click", () => {
    sessionStorage.clear();
    dropKey();
    location.assign("/");
  });
}

function dropKey() {
  sessionStorage.removeItem(ITEM);
  localStorage.removeItem(ITEM);
  forgetButton.hidden = true;
}

function prompt(wasWrong) {
  dropKey();
  // A header holds ASCII alone: anything else would fail every request before it is sent.
  const key = h("input", { type: "password", required: true, pattern: " *[!-~][ -~]*" });
  const remember = h("input", { type: "checkbox" });
  const dialog = h(
    "dialog",
    { "aria-label": "Access key" },
    h(
      "form.stack",
      { method: "dialog" },
      h("h2", {}, "Enter your access key"),
      h("p.muted", {}, "This service needs a key. Whoever runs it can give you one."),
      wasWrong && notice("error", "That key was not accepted."),
      labelled("Key", key),
      h("label.check", {}, remember, "Remember it on this computer"),
      submitButton("Continue"),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      if (!key.checkValidity()) return dialog.showModal();
      (remember.checked ? localStorage : sessionStorage).setItem(ITEM, key.value.trim());
      forgetButton.hidden = false;
      dialog.remove();
      resolve();
    });
  });
}
