import { dayName } from "../day/header.js";
import { h } from "../lib/dom.js";
import { count, longDate } from "../lib/format.js";
import { badge } from "../lib/widgets.js";
import { isToday } from "../start/today.js";
import { pagedList } from "./paged-list.js";

const HEADINGS = ["Day", "Date", "Pages", "Orders served#", "Trucks#", "Events#", "Delete#"];
const PAGES = { batcher: "Batcher", trucks: "Drivers", report: "Report" };

/** The live days, newest first. Null while there has been none. */
export async function dayList(signal) {
  const list = await pagedList(
    "/days",
    { headings: HEADINGS, cells, nameOf: dayName, more: "Show older days" },
    h("p.empty", {}, "There is no live day."),
    signal,
  );
  if (!list.items().length) return null;
  const head = h("div.card-head", {}, h("h2", {}, "Live days"));
  return h("section.card.records.day-list", {}, head, list.element);
}

function cells(day, deleteButton) {
  const link = ([page, label]) => h("a", { href: `/days/${day.id}/${page}` }, label);
  return [
    [
      h("a", { href: `/days/${day.id}` }, dayName(day)),
      " ",
      isToday(day) && badge("good", "clock", "Today"),
      isToday(day) &&
        day.alerts.length > 0 &&
        badge("bad", "alert", count(day.alerts.length, "alert")),
    ],
    longDate(day.date),
    h("div.links", {}, Object.entries(PAGES).map(link)),
    day.summary?.orders_served,
    day.summary?.trucks_used,
    day.version,
    deleteButton,
  ];
}
