// Symbols on a map, with their labels. A mark keeps its element for as long as it is shown.

import { fill, h, setStyle } from "../lib/dom.js";
import { L } from "./leaflet.js";
import { symbol } from "./symbols.js";

const FAN_PIXELS = 13;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** More than any difference in latitude, by which Leaflet stacks the marks of one rank. */
const RANK_STEP = 10_000;

/** Gives each mark in turn its `shift` in pixels: a spiral around those before it at its point. */
export function fan(taken = []) {
  const counts = new Map();
  const shiftAt = (point) => {
    const before = counts.get(String(point)) ?? 0;
    counts.set(String(point), before + 1);
    const [radius, angle] = [FAN_PIXELS * Math.sqrt(before), before * GOLDEN_ANGLE];
    return [Math.round(radius * Math.cos(angle)), Math.round(radius * Math.sin(angle))];
  };
  taken.forEach(shiftAt);
  return shiftAt;
}

export class Marks {
  #map;
  #drawn = new Map();

  constructor(map) {
    this.#map = map;
  }

  /** What is drawn, each `{mark, element, label}`. */
  get all() {
    return [...this.#drawn.values()];
  }

  /**
   * A mark is `{key, at, shift, look, names, words, rank}`. `names` are its possible labels, the
   * best first, and a higher `rank` lies on top. It may have a `heading`, be `isLit` or `isDim`,
   * and stand for an `order` or a `vehicle` that can be chosen.
   */
  draw(marks) {
    const before = this.#drawn;
    this.#drawn = new Map(marks.map(({ key, at }) => [key, before.get(key) ?? this.#add(at)]));
    for (const [key, { marker }] of before) if (!this.#drawn.has(key)) marker.remove();
    for (const mark of marks) update(this.#drawn.get(mark.key), mark);
  }

  /** Writes a small number on the marks that `countOf(mark)` gives one for. */
  count(countOf) {
    for (const { mark, tally } of this.#drawn.values()) {
      const text = String(countOf(mark) || "");
      if (tally.textContent !== text) tally.textContent = text;
    }
  }

  #add(at) {
    const [shape, label, tally] = ["shape", "label", "tally"].map((part) => h(`span.map-${part}`));
    const element = h("div.mark", { role: "img" }, shape, tally, label);
    const icon = L.divIcon({ html: element, className: "", iconSize: [0, 0] });
    const marker = L.marker(at, { icon, interactive: false, keyboard: false }).addTo(this.#map);
    return { marker, element, shape, label, tally };
  }
}

function update(drawn, mark) {
  const { marker, element, shape } = drawn;
  const { at, shift, look, words, rank, heading = 0, order, vehicle } = mark;
  if (drawn.mark?.look !== look) fill(shape, symbol(look));
  drawn.mark = mark;
  element.title = element.ariaLabel = words;
  element.classList.toggle("picked", mark.isLit === true);
  element.classList.toggle("dim", mark.isDim === true);
  // With a click a mark chooses. The keyboard has the lists, and is spared hundreds of stops.
  if (order !== undefined) element.dataset.site = order;
  if (vehicle !== undefined) element.dataset.mover = vehicle;
  setStyle(element, {
    "--x": `${shift[0]}px`,
    "--y": `${shift[1]}px`,
    "--heading": `${heading}deg`,
  });
  marker.options.zIndexOffset = rank * RANK_STEP;
  marker.setLatLng(at);
}
