// The day's lists, a tab each, and the edits that reach across them.

import { TRAFFIC_HINT } from "../forms/fields.js";
import { freeId, placesOf, setAt } from "../forms/paths.js";
import { fill, h } from "../lib/dom.js";
import { tabs } from "../lib/tabs.js";
import { badge, button } from "../lib/widgets.js";
import { locateItem } from "../map/locate.js";
import { Grid } from "./grid.js";
import { followPumpRename, followRename, roadsOf } from "./references.js";

export const LISTS = {
  orders: { title: "Orders", noun: "order", prefix: "O" },
  trucks: { title: "Trucks", noun: "truck", prefix: "T" },
  pumps: { title: "Pumps", noun: "pump", prefix: "B" },
  plants: { title: "Plants", noun: "plant", prefix: "P" },
  yards: { title: "Yards", noun: "yard", prefix: "Y" },
  travel: { title: "Driving times", noun: "driving time" },
  traffic: { title: "Traffic", noun: "period", hint: TRAFFIC_HINT },
};
const PLACES = ["orders", "plants", "yards"];

export function tables(draft, context, onEdit) {
  const { problem } = draft;
  const kinds = Object.keys(LISTS);
  const grids = Object.fromEntries(kinds.map((kind) => [kind, gridOf(kind)]));
  const undo = h("div.undo", { role: "status" });
  let shown = "orders";
  const bar = tabs(
    "Lists",
    Object.fromEntries(kinds.map((kind) => [kind, LISTS[kind].title])),
    (kind) => {
      shown = kind;
      grids[kind].draw();
      const { hint } = LISTS[kind];
      fill(bar.panel, hint && h("p.list-hint.muted", {}, hint), grids[kind].element);
    },
  );

  function gridOf(kind) {
    return new Grid(kind, LISTS[kind].noun, context, {
      add: () => add(kind),
      remove: (index) => remove(kind, index),
      locate: PLACES.includes(kind) && ((index) => locate(kind, index)),
      renamed(from, to) {
        if (kind === "pumps") followPumpRename(problem, from, to);
        else if (kind !== "trucks") followRename(problem, from, to);
        changed();
      },
      edited: (index, key) => edited(kind, index, key),
    });
  }

  function edited(kind, index, key) {
    const isHere = (error) =>
      error.kind === kind && error.index === index && (error.key ?? key) === key;
    draft.misread = draft.misread.filter((error) => !isHere(error));
    changed();
  }

  function locate(list, index) {
    const item = problem[list][index];
    return locateItem({ problem, list, item }, (changes) => {
      for (const [key, value] of Object.entries(changes)) {
        setAt(item, key, value ?? undefined);
        edited(list, index, key);
      }
      // Not before the dialog has closed, since until then nothing behind it can take the focus.
      setTimeout(() => grids[list].focus(index, "location"));
    });
  }

  function changed() {
    fill(undo);
    onEdit();
  }

  function add(kind) {
    const { prefix } = LISTS[kind];
    const others = ["trucks", "pumps"].includes(kind) ? problem[kind] : placesOf(problem);
    const like = kind === "trucks" ? { capacity: others.at(-1)?.capacity } : {};
    problem[kind].push(prefix ? { id: freeId(prefix, others), ...like } : {});
    grids[kind].focus(problem[kind].length - 1);
    changed();
  }

  function remove(kind, index) {
    const item = problem[kind][index];
    const before = {
      lists: { [kind]: [...problem[kind]], travel: [...problem.travel] },
      misread: draft.misread,
    };
    for (const road of roadsOf(problem, item).reverse()) takeOut("travel", road);
    takeOut(kind, index);
    grids[kind].draw();
    changed();
    const restore = button("Undo", () => {
      Object.assign(problem, before.lists);
      draft.misread = before.misread;
      focus({ kind, index });
      changed();
    });
    fill(undo, `Removed ${LISTS[kind].noun} ${item.id ?? ""}`, restore);
    restore.focus({ preventScroll: true });
  }

  function takeOut(kind, index) {
    problem[kind].splice(index, 1);
    draft.misread = draft.misread
      .filter((error) => error.kind !== kind || error.index !== index)
      .map((error) =>
        error.kind === kind && error.index > index ? { ...error, index: error.index - 1 } : error,
      );
  }

  function focus({ kind, index, key }) {
    bar.choose(kind);
    if (index !== undefined) grids[kind].focus(index, key);
  }

  function showErrors(errors) {
    for (const kind of kinds) {
      const own = errors.filter((error) => error.kind === kind && error.index !== undefined);
      const tally = h("span.tally", {}, problem[kind].length);
      bar.relabel(
        kind,
        LISTS[kind].title,
        tally,
        own.length > 0 && badge("bad", "alert", own.length),
      );
      grids[kind].showErrors(own);
    }
  }

  bar.choose(shown);
  return {
    element: h("section.card.tables", {}, h("div.card-head", {}, bar.list, undo), bar.panel),
    focus,
    showErrors,
    redraw: () => grids[shown].draw(),
  };
}
