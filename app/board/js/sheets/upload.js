// A file that is read by the service, and read again as the dispatcher says what is what.

import { post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { headersOf, recall, remember } from "./mappings.js";

const ACCEPTED = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.json,.rmc";
const NO_CHOICES = { columns: [], sheet: "", date: "" };

/** An error that is answered by saying which sheet, day or column is meant. */
export const isQuestion = ({ path }) => /^(columns|sheet$|date$)/.test(path);

/**
 * Sends `file` to `path`, with the form's other `fields`. It resolves with the service's answer,
 * which has `errors` even if it has none, and `choices`, `isRemembered` and `again(choices)`.
 */
export async function readFile(file, path, fields, signal) {
  // A file that is saved again meanwhile could not be sent a second time.
  const copy = new File([await file.arrayBuffer()], file.name);
  async function ask(choices, signal) {
    const form = new FormData();
    const { columns, ...others } = choices;
    form.append("file", copy);
    if (columns.length) form.append("columns", JSON.stringify(Object.fromEntries(columns)));
    for (const [name, value] of Object.entries({ ...fields, ...others }))
      if (value) form.append(name, value);
    const answer = await post(path, form, signal).catch((error) => {
      if (error.status !== 422) throw error;
      return error.body;
    });
    return { errors: [], warnings: [], ...answer, name: file.name, choices, again };
  }

  const isTaken = ({ errors }) =>
    !errors.some(({ path, row }) => path.startsWith("columns") && !row);
  let headers = null;

  /** A kept mapping that no longer fits, as when a sheet has been renamed, is passed over. */
  async function withRemembered(choices, signal) {
    const plain = await ask(choices, signal);
    headers = headersOf(plain.reading);
    const columns = recall(headers);
    const mapped = columns && (await ask({ ...choices, columns }, signal));
    return mapped && isTaken(mapped) ? { ...mapped, isRemembered: true } : plain;
  }

  /** With `columns` of null, whatever is kept for the sheet that is then read. */
  async function again(choices, signal) {
    if (!choices.columns) return withRemembered({ ...choices, columns: [] }, signal);
    const answer = await ask(choices, signal);
    if (isTaken(answer)) remember(headers, choices.columns);
    return answer;
  }

  return withRemembered(NO_CHOICES, signal);
}

/** Calls `read(file)` for one that is chosen, or dropped on the page. Gives the hidden input. */
export function fileInput(read, signal) {
  const onDrag = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer.files[0]) read(event.dataTransfer.files[0]);
  };
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag, { signal });

  const input = h("input", {
    type: "file",
    accept: ACCEPTED,
    hidden: true,
    // Emptied, so that choosing the same file again, once corrected, reads it again.
    onchange: () => input.files[0] && read(input.files[0]).then(() => (input.value = "")),
  });
  return input;
}
