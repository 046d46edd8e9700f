// One live day, as its dispatchers share it.

import { fill, h } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { followDay } from "./feed.js";

export async function dayPage(main, signal, id) {
  await followDay(id, signal, ({ day }) => {
    setTitle(day.name || "Untitled day");
    fill(main, h("h1", {}, day.name || "Untitled day"));
  });
}
