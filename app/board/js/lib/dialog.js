import { fill, h } from "./dom.js";
import { button, failure, guarded, submitButton } from "./widgets.js";

/** A form over the page. It closes once `submit()` has succeeded, and else shows why not. */
export function formDialog(title, content, label, submit) {
  const fault = h("div.slot");
  const onsubmit = guarded(async () => {
    fill(fault);
    try {
      await submit();
      dialog.close();
    } catch (error) {
      fill(fault, failure(error));
    }
  });
  const cancel = button("Cancel", () => dialog.close());
  const dialog = h(
    "dialog.form-dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h(
      "form.stack",
      { onsubmit },
      h("h2", {}, title),
      content,
      fault,
      h("div.actions", {}, cancel, submitButton(label)),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
