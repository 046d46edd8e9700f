// Where a driver finds the page of their truck.

import { h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { livePage } from "./follow.js";

export async function trucksPage(main, signal, id) {
  const list = h("div.truck-links");
  const showLinks = keyed(list);

  function part(truck) {
    const href = `/days/${id}/trucks/${encodeURIComponent(truck.id)}`;
    const words = joined(truck.asked.driver, count(truck.trips.length, "load"));
    const draw = () => h("a.card", { href }, h("b", {}, truck.id), h("span.muted", {}, words));
    return { key: [href, words], draw };
  }

  const always = h("a", { href: "/days/today/trucks" }, "today's trucks");
  const element = [
    list,
    id !== "today" &&
      h("p.muted", {}, "For a bookmark that works every day, choose from ", always, "."),
  ];
  const draw = (day) => showLinks(day.trucks.map(part));
  await livePage(main, signal, id, { title: "Drivers", look: "narrow", element, draw });
}
