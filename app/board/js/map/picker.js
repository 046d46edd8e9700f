// A dialog in which a place is put on the map: by a click, by the keyboard, or by its figures.

import { location } from "../forms/types.js";
import { formDialog } from "../lib/dialog.js";
import { fill, h } from "../lib/dom.js";
import { bullets, labelled, notice } from "../lib/widgets.js";
import { PickerMap } from "./picker-map.js";
import { placesIn, pointOf } from "./places.js";
import { otherTypedTimes, ownDriveOf, ownDriveWords } from "./typed-times.js";

const HOW =
  "Click where it is. Or move the map with the arrow keys, and press Enter for its middle.";
const FIRST =
  "No place has a location yet, so there is nothing to find the way by. Type or paste this " +
  "one's latitude and longitude, and the others can be clicked from there.";

/** See `locateItem`. `submit` is the label of the button that keeps the place. */
export function pickLocation({ problem, place, drives, sources, submit = "Keep" }, keep) {
  const closing = new AbortController();
  const others = [...placesIn(problem).values()].filter(({ id, at }) => at && id !== place.id);
  const map = new PickerMap({ problem, place, others, sources }, onPoint, closing.signal);
  const how = h("p.muted");
  const figures = h("input", {
    value: place.at?.join(", "),
    placeholder: "51.05, 3.72",
    autocomplete: "off",
    oninput: () => typed() && show(typed(), true),
  });
  const typed = () => pointOf(location.read(figures.value.trim()));
  const { element: warning, dropped } = typedTimes(problem, place, drives);

  function show(point, isTyped) {
    map.element.hidden = !(point || others.length || sources.tiles);
    fill(how, map.element.hidden ? FIRST : HOW);
    map.put(point, isTyped);
  }

  function onPoint(point) {
    figures.value = point.join(", ");
    show(point);
  }

  function save() {
    if (!typed()) {
      throw new Error(
        "Click the map, or type a latitude from -90 to 90 and a longitude from -180 to 180, " +
          "such as 51.05, 3.72.",
      );
    }
    const [lat, lon] = typed();
    return keep({ location: { lat, lon }, ...dropped() });
  }

  const { address } = place.item;
  const content = [
    address && h("p", {}, address),
    how,
    map.element,
    labelled("Latitude, longitude", figures),
    warning,
  ];
  show(place.at);
  const dialog = formDialog(`Place on the map: ${place.title}`, content, submit, save);
  dialog.classList.add("map-dialog");
  dialog.addEventListener("close", () => closing.abort());
  // The page behind would clear its choice, or undo its last event.
  dialog.addEventListener("keydown", (event) => {
    if (event.key === "Escape" || event.key === "z") event.stopPropagation();
  });
}

/** An order's own drive can be dropped, if the plants' locations can then give it one. */
function typedTimes(problem, place, drives) {
  const own = place.list === "orders" ? ownDriveOf(place.item) : [];
  const unplaced = (problem.plants ?? []).filter((plant) => !pointOf(plant.location));
  const drop = h("input", { type: "checkbox" });
  const sentences = [
    own.length > 0 &&
      `Its typed drive of ${ownDriveWords(place.item)} still outranks this position.`,
    ...otherTypedTimes(problem, place, drives),
    place.list === "orders" &&
      unplaced.length > 0 &&
      `No drive can be worked out from a plant with no location: ${unplaced.map(({ id }) => id).join(", ")}.`,
  ].filter(Boolean);
  const offer =
    own.length > 0 &&
    !unplaced.length &&
    h("label.check", {}, drop, "Drop its typed drive, and use the position");
  return {
    element:
      sentences.length > 0 &&
      notice("warning", sentences.length > 1 ? bullets(sentences) : sentences, offer),
    dropped: () => Object.fromEntries(drop.checked ? own.map((key) => [key, null]) : []),
  };
}
