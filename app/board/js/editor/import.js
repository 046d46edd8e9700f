// A file, chosen or dropped anywhere on the page, becomes the draft.

import { post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { bullets, button, notice } from "../lib/widgets.js";
import { edit } from "./draft.js";
import { refusals } from "./errors.js";
import { LISTS } from "./tables.js";

const ACCEPTED = ".csv,.tsv,.txt,.xlsx,.json,.rmc";
// These are whole requests, whose defaults must not be taken from whatever day was open.
const WHOLE_REQUEST = /\.(json|rmc)$/i;

/**
 * `base()` supplies what the file lacks, and `slot` shows why a file was refused. Gives a maker
 * of the button that asks for a file.
 */
export function acceptFiles(base, slot, signal) {
  async function read(file) {
    if (!file) return;
    fill(slot, notice("info", `Reading ${file.name}…`));
    try {
      await importFile(file, base(), signal);
    } catch (error) {
      const reasons = error.errors?.length
        ? error.errors.map(({ message }) => message)
        : [error.message];
      fill(
        slot,
        notice(
          "error",
          h("b", { role: "alert" }, `${file.name} could not be read`),
          bullets(reasons),
        ),
      );
    }
  }

  const onDrag = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") read(event.dataTransfer.files[0]);
  };
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag, { signal });

  const input = h("input", {
    type: "file",
    accept: ACCEPTED,
    hidden: true,
    // Emptied, so that choosing the same file again, once corrected, reads it again.
    onchange: () => read(input.files[0]).then(() => (input.value = "")),
  });
  return (label, look) => [input, button(label, () => input.click(), { look, symbol: "upload" })];
}

async function importFile(file, base, signal) {
  const form = new FormData();
  form.append("file", file);
  if (!WHOLE_REQUEST.test(file.name)) form.append("base", JSON.stringify(base));
  try {
    const { problem, warnings } = await post("/imports", form, signal);
    edit(named(problem, file), { warnings });
  } catch (error) {
    if (!fitsTables(error.body?.problem)) throw error;
    const misread = refusals(error).filter(
      ({ kind, index }) => kind in LISTS && index !== undefined,
    );
    edit(named(error.body.problem, file), { warnings: error.body.warnings, misread });
  }
}

const named = (problem, file) => ({
  ...problem,
  name: problem.name || file.name.replace(/\.\w+$/, ""),
});

function fitsTables(problem) {
  const isTable = (rows) => Array.isArray(rows) && rows.every(isObject);
  return isObject(problem) && Object.keys(LISTS).every((kind) => isTable(problem[kind] ?? []));
}
