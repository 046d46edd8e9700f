// The next loads at each plant, in the order in which they are to be batched.

import { outageOf } from "../day/join.js";
import { h } from "../lib/dom.js";
import { count, joined } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { badge, button, table } from "../lib/widgets.js";
import { HEADINGS, loadRow } from "./batcher-row.js";
import { livePage } from "./follow.js";
import { tapper } from "./taps.js";

/** Loads shown at first, of a plant alone and of one among others. */
const [ALONE, AMONG_OTHERS] = [10, 4];

export async function batcherPage(main, signal, id) {
  const chosen = new URLSearchParams(location.search).get("plant");
  const [choices, cards] = [h("nav.actions", { "aria-label": "Plants" }), h("div.stack")];
  const [showChoices, showCards] = [choices, cards].map(keyed);
  const taps = tapper(() => day && draw(day), signal);
  const plantCards = new Map();
  let day;

  function choice({ id: plant, name }) {
    const query = plant === null ? "" : `?${new URLSearchParams({ plant })}`;
    const attributes = { href: location.pathname + query, "aria-current": plant === chosen };
    return { key: [plant, name], draw: () => h("a.button", attributes, name) };
  }

  function draw(latest) {
    day = latest;
    const own = day.plants.filter((plant) => plant.id === chosen);
    const plants = own.length ? own : day.plants;
    const most = plants.length > 1 ? AMONG_OTHERS : ALONE;
    for (const plant of plants) {
      if (!plantCards.has(plant.id))
        plantCards.set(
          plant.id,
          plantCard(taps, () => day, most),
        );
      plantCards.get(plant.id).draw(plant);
    }
    showCards(plants.map(({ id: key }) => ({ key, draw: () => plantCards.get(key).element })));
    const all = { id: null, name: "All plants" };
    showChoices(day.plants.length > 1 ? [all, ...day.plants].map(choice) : []);
    cards.classList.toggle("held", taps.isHeld());
    taps.draw();
  }

  const element = [cards, h("div.thumb.stack", {}, taps.element)];
  await livePage(main, signal, id, {
    title: "Next loads",
    look: "batcher",
    actions: choices,
    element,
    draw,
  });
}

/** `latest()` gives the joined day. */
function plantCard(taps, latest, most) {
  const listing = table(HEADINGS, []);
  const head = h("div.card-head");
  const [showHead, showRows] = [head, listing.tBodies[0]].map(keyed);
  const none = h("p.empty", {}, "No more loads are planned here.");
  const more = h("div.grid-footer", {}, button("Show all its loads", showAll, { look: "link" }));
  let shown;

  function showAll() {
    most = Infinity;
    draw(shown);
  }

  function draw(plant) {
    shown = plant;
    const day = latest();
    const loads = plant.trips.filter((trip) =>
      ["planned", "loading"].includes(taps.stageOf(day, trip)),
    );
    const volume = loads.reduce((sum, trip) => sum + trip.volume, 0);
    const left = joined(`${count(loads.length, "load")} to go`, day.volume(volume));
    const outage = outageOf(day, plant);
    const down =
      outage && `Down${Number.isFinite(outage.end) ? ` until ${day.clock.time(outage.end)}` : ""}`;
    const title = () =>
      h("div.title", {}, h("h2", {}, plant.name), down && badge("bad", "alert", down));
    showHead([
      { key: [plant.name, down], draw: title },
      { key: left, draw: () => h("span.muted", {}, left) },
    ]);
    showRows(loads.slice(0, most).map((trip) => loadRow(latest, trip, taps)));
    listing.hidden = !loads.length;
    none.hidden = !listing.hidden;
    more.hidden = loads.length <= most;
  }

  return { element: h("section.card", {}, head, h("div.scrolls", {}, listing), none, more), draw };
}
