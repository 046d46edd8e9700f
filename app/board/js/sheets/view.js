// A sheet as it was read: a choice above each column, and the doubts at their cells.

import { h } from "../lib/dom.js";
import { count, longDate } from "../lib/format.js";
import { badge, bullets, button, labelled, notice, select } from "../lib/widgets.js";
import { columnChoice } from "./column-choice.js";

const ROLES = {
  title: "Title",
  heading: "Heading",
  note: "Not read",
  total: "Total",
  continued: "Continued",
  struck: "Struck out",
  left_out: "Left out",
};

const indexOf = (letters) => [...letters].reduce((n, c) => n * 26 + c.charCodeAt(0) - 64, 0) - 1;

/**
 * `answer` is `readFile`'s, and `onChoose(choices)` is to read it again. With a `fixedDate`, the
 * day can only be confirmed.
 */
export function sheetView(answer, onChoose, { hint, fixedDate } = {}) {
  const { reading, errors, choices } = answer;
  const columns = new Map(choices.columns);
  const marks = [
    ...reading.doubts.map((doubt) => ({ ...doubt, tone: "doubt" })),
    ...errors.filter(({ row }) => row).map((error) => ({ ...withoutPlace(error), tone: "fault" })),
  ];
  const tables = reading.tables.filter((table) => table.columns.length);
  const read = (more) => onChoose({ ...choices, columns: [...columns], ...more });
  const readAgain = button("Read again", () => read(), { look: "primary", disabled: true });
  const choose = (table) => (column, field) => {
    columns.set(keyOf(table, column, tables), field);
    readAgain.disabled = false;
  };
  const forget = () => onChoose({ ...choices, columns: [] });
  return h(
    "details.card.sheet",
    { open: marks.length > 0 || errors.length > 0 },
    h(
      "summary",
      {},
      h("h2", {}, `${answer.name} as it was read`),
      h("span.muted", {}, reading.summary),
      reading.total_agrees === false && badge("warn", "alert", "The total differs"),
      answer.isRemembered && badge("info", "check", "Columns remembered"),
    ),
    h(
      "div.sheet-choices",
      {},
      sheetChoice(answer, (sheet) => read({ sheet, columns: null })),
      fixedDate
        ? asksForDate(answer) && button("It is for this day", () => read({ date: fixedDate }))
        : dateChoice(answer, (date) => read({ date })),
      h(
        "p.muted",
        {},
        "Say what a column is, and it is remembered for files with these headers. ",
        hint,
      ),
      choices.columns.length > 0 && button("Forget my columns", forget, { look: "link" }),
      readAgain,
    ),
    tables.map((table) => [
      tables.length > 1 && h("h3", {}, `${table.sheet}: ${table.kind}`),
      grid(
        table,
        marks.filter(({ sheet }) => sheet === table.sheet),
        choose(table),
      ),
    ]),
  );
}

/** An error's message begins with its place, which here is plain to see. */
function withoutPlace(error) {
  const { message, row, header } = error;
  const from = header && message.includes(`(${header}): `) ? `(${header}): ` : `row ${row}`;
  const cause = message.indexOf(": ", message.indexOf(from) + from.length - 2);
  return { ...error, message: message.startsWith("Sheet ") ? message.slice(cause + 2) : message };
}

/** A header stands for its column in any sheet of orders, whatever day that is named for. */
function keyOf(table, { column, header }, tables) {
  const isUnique = header && table.columns.filter((each) => each.header === header).length === 1;
  const name = isUnique ? header : column;
  return table.kind === "orders" || tables.length === 1 ? name : `${table.sheet}!${name}`;
}

function sheetChoice({ reading, choices }, onChoose) {
  if (reading.sheets.length < 2) return null;
  const read = reading.tables.find(({ kind }) => kind === "orders")?.sheet ?? "";
  const sheets = [["", "Choose…"], ...reading.sheets.map((name) => [name, name])];
  return labelled("Sheet of orders", select(sheets, choices.sheet || read, onChoose));
}

const asksForDate = ({ errors }) => errors.some(({ path }) => path === "date");

function dateChoice(answer, onChoose) {
  const { reading, choices } = answer;
  if (reading.dates.length > 1) {
    const days = [["", "Every day"], ...reading.dates.map((date) => [date, longDate(date)])];
    return labelled("Orders for", select(days, choices.date, onChoose));
  }
  if (!choices.date && !asksForDate(answer)) return null;
  const box = h("input", { type: "date", value: choices.date || reading.date || "" });
  return [labelled("Orders for", box), button("Use this date", () => onChoose(box.value))];
}

function grid(table, marks, onChoose) {
  const byRow = Map.groupBy(marks, ({ row }) => row);
  const letters = new Set(table.columns.map(({ column }) => column));
  const cell = (tag, content, own, attributes) => {
    const tone = own.some((mark) => mark.tone === "fault") ? ".fault" : own.length ? ".doubt" : "";
    const notes = own.map(({ message }) => h("small", {}, message));
    return h(tag + tone, attributes, content, notes);
  };
  const at = (row, letter) => (byRow.get(row) ?? []).filter(({ column }) => column === letter);
  const heading = (column) => {
    const own = at(table.header_row, column.column);
    const faults = own.filter(({ tone }) => tone === "fault");
    const choice = columnChoice(table, column, faults.length > 0, (field) =>
      onChoose(column, field),
    );
    const content = [choice, h("b", {}, column.header)];
    return cell("th", content, faults.length ? faults : own, { scope: "col" });
  };
  const line = ({ row, read_as: role, cells, struck }) => {
    const rest = (byRow.get(row) ?? []).filter(({ column }) => !letters.has(column));
    const isLoose = ["title", "heading", "note"].includes(role);
    const shown = (text, letter) => (struck.includes(letter) ? h("s", {}, text) : text);
    return h(
      `tr.${role}`,
      {},
      h("th.row-number", { scope: "row" }, String(row)),
      isLoose
        ? cell("td", cells.filter(Boolean).join(" "), byRow.get(row) ?? [], {
            colspan: letters.size,
          })
        : [...letters].map((letter) =>
            cell("td", shown(cells[indexOf(letter)], letter), at(row, letter)),
          ),
      cell("td", ROLES[role] && badge("plain", null, ROLES[role]), isLoose ? [] : rest),
    );
  };
  return h(
    "div.sheet-window",
    { tabindex: 0, role: "group", "aria-label": `${table.sheet}: ${table.kind}` },
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          h("td.row-number", {}, String(table.header_row ?? "")),
          table.columns.map(heading),
          h("td"),
        ),
      ),
      h("tbody", {}, table.rows.filter(({ read_as: role }) => role !== "header").map(line)),
    ),
    table.more_rows > 0 &&
      h("p.muted", {}, `${count(table.more_rows, "more row")} not shown here.`),
  );
}

/** Why a file was not read. `errors` each have a `message`. */
export const notRead = (name, errors) =>
  notice(
    "error",
    h("b", { role: "alert" }, `${name} could not be read`),
    bullets(errors.map(({ message }) => message)),
  );
