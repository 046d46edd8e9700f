// A newer sheet, loaded into a live day: what differs is shown, and what is ticked is sent.

import { labelOf } from "../forms/box.js";
import { fieldOf } from "../forms/fields.js";
import { fill, h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { badge, bullets, button, failure, notice, table } from "../lib/widgets.js";
import { fileInput, readFile } from "../sheets/upload.js";
import { notRead, sheetView } from "../sheets/view.js";
import { valueWords } from "./words.js";

const CHANGES = {
  added: ["good", "New"],
  changed: ["info", "Changed"],
  missing: ["warn", "Not in the file"],
};

/** `sendAll(events, words)` is the desk's. Gives the button that asks for a file. */
export function newerSheet(id, latest, sendAll, signal) {
  const body = h("div.stack");
  const dialog = h("dialog.form-dialog.wide", { "aria-label": "Load a sheet" }, body);
  const close = () => button("Close", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());

  async function show(name, read) {
    const title = h("h2", {}, `What ${name} would change`);
    fill(body, title, notice("info", `Reading ${name}…`));
    if (!dialog.open) document.body.appendChild(dialog).showModal();
    const answer = await read().catch((error) => ({ errors: [error], warnings: [] }));
    const again = (choices) => show(name, () => answer.again(choices, signal));
    const sheet = answer.reading && sheetView(answer, again, { fixedDate: latest().clock.date });
    const notes = answer.warnings.length > 0 && notice("warning", bullets(answer.warnings));
    if (answer.errors.length)
      return fill(body, title, notRead(name, answer.errors), sheet, h("div.actions", {}, close()));
    const [list, actions] = differences(answer, name);
    sheet.open = false;
    fill(body, title, list, notes, sheet, actions);
  }

  function differences({ differences: all, unchanged }, name) {
    const ticked = new Set(all.filter(({ doubt }) => !doubt));
    const fault = h("div.slot");
    const apply = button("", send, { look: "primary" });
    const showCount = () => {
      apply.textContent = `Apply ${count(ticked.size, "change")}`;
      apply.disabled = !ticked.size;
    };
    async function send() {
      const events = all.filter((each) => ticked.has(each)).flatMap((each) => each.events);
      try {
        await sendAll(events, `${count(ticked.size, "change")} from ${name}`);
        dialog.close();
      } catch (error) {
        fill(fault, failure(error));
      }
    }
    const row = (difference) => {
      const oninput = ({ target }) => {
        ticked[target.checked ? "add" : "delete"](difference);
        showCount();
      };
      return rowOf(latest(), difference, {
        type: "checkbox",
        checked: ticked.has(difference),
        oninput,
      });
    };
    showCount();
    const rest = all.length ? `${unchanged} as the day has them.` : "Nothing differs from the day.";
    return [
      [
        all.length > 0 &&
          h("div.differences", {}, table(["Apply", "What", "Difference"], all.map(row))),
        h("p.muted", {}, rest),
      ],
      [fault, h("div.actions", {}, close(), all.length > 0 && apply)],
    ];
  }

  const read = (file) => show(file.name, () => readFile(file, `/days/${id}/imports`, {}, signal));
  const input = fileInput((file) => (latest() ? read(file) : Promise.resolve()), signal);
  return [input, button("Load a sheet", () => input.click(), { symbol: "upload" })];
}

function rowOf(day, { kind, id, label, change, fields, doubt }, box) {
  const [tone, word] = CHANGES[change];
  const line = ({ field, before, after }) => {
    const [old, now] = [before, after].map((value) => valueWords(day, kind, field, value));
    const name = labelOf(fieldOf(kind, field), day);
    return change === "added" ? `${name} ${now}` : `${name}: ${old} → ${now}`;
  };
  return [
    h("label.check", {}, h("input", box), `${fieldOf(kind, "id").label} ${id}`),
    [badge(tone, null, word), " ", label],
    [joined(...fields.map(line)), doubt && h("p.muted", {}, doubt)],
  ];
}
