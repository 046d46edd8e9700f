// The picker's map: the day's other places and the roads to them, to find the way by, and a pin.

import { fill, h } from "../lib/dom.js";
import { figure } from "../lib/format.js";
import { notice } from "../lib/widgets.js";
import { placeLabels } from "./labels.js";
import { Lines } from "./lines.js";
import { fan, Marks } from "./marks.js";
import { distance, legBetween } from "./places.js";
import { Routes } from "./routes.js";
import { depotMark } from "./scene.js";
import { usesRoads } from "./sources.js";
import { Surface } from "./surface.js";

/** About a metre. */
const DECIMALS = 5;
const PIN_RANK = 9;
/** The service warns of the same. */
const OFF_ROAD_METRES = 500;
/** A place that is corrected is shown among so many of its neighbours. */
const NEIGHBOURS = 8;

const byDistance = (places, point) =>
  places.map(({ at }) => at).sort((a, b) => distance(a, point) - distance(b, point));

export class PickerMap {
  #pin = null;
  #context;
  #doubt = h("div.map-doubt", { role: "status" });

  /** `onPoint(point)` is told where the dispatcher has pointed. */
  constructor({ problem, place, others, sources }, onPoint, signal) {
    Object.assign(this, { place, others, isRouted: sources.router && usesRoads(problem) });
    const everything = () => [...others.map(({ at }) => at), this.#pin ?? place.at].filter(Boolean);
    const label = "Map. The arrow keys move it, plus and minus zoom it, and Enter takes its middle";
    const isImperial = problem.volume_unit === "yd3";
    this.surface = new Surface({ label, tiles: sources.tiles, isImperial, everything }, signal);
    const { map, element } = this.surface;
    this.element = element;
    element.append(h("span.map-middle"), this.#doubt);
    this.routes = new Routes(() => this.#drawRoutes(), signal);
    this.lines = new Lines(map, ["context", "loaded"], this.routes);
    this.marks = new Marks(map);
    this.#context = this.#legsOfOthers();

    const take = (spot) => {
      const { lat, lng } = spot.wrap();
      onPoint([lat, lng].map((degrees) => Number(degrees.toFixed(DECIMALS))));
    };
    map.on("click", ({ latlng }) => take(latlng));
    map.on("keydown", ({ originalEvent: { key } }) => key === "Enter" && take(map.getCenter()));
    map.on("moveend", () => placeLabels(map, this.marks.all));
    this.surface.fit(place.at ? [place.at, ...this.#nearest(place.at)] : everything());
  }

  /** A point that `isTyped` is brought into sight. */
  put(point, isTyped = false) {
    const isFirst = !this.#pin && !this.others.length;
    this.#pin = point;
    const { map } = this.surface;
    const shiftAt = fan([point]);
    const mark = (other) => ({
      ...(other.list === "orders"
        ? { look: "site", names: [other.name, String(other.id)], words: other.title, rank: 0 }
        : depotMark(other)),
      key: other.id,
      at: other.at,
      shift: shiftAt(other.at),
    });
    const { name, title } = this.place;
    const pin = { key: this, at: point, shift: [0, 0], look: "pin", names: [name], words: title };
    this.marks.draw([
      ...this.others.map(mark),
      ...(point ? [{ ...pin, rank: PIN_RANK, needsLabel: true, isLit: true }] : []),
    ]);
    if (isTyped && (isFirst || !map.getBounds().contains(point))) {
      this.surface.fit([point, ...this.#nearest(point)]);
    }
    placeLabels(map, this.marks.all);
    this.routes.want([...this.#legsTo([point]), ...this.#context], this.isRouted);
    this.#drawRoutes();
  }

  #nearest(point) {
    return byDistance(this.others, point).slice(0, NEIGHBOURS);
  }

  get #plants() {
    return this.others.filter(({ list }) => list === "plants");
  }

  /** From the nearest plant to each point. */
  #legsTo(points) {
    const plants = this.#plants;
    const legTo = (point) => point && legBetween(byDistance(plants, point)[0], point);
    return points.map(legTo).filter(Boolean);
  }

  #legsOfOthers() {
    const links = this.#plants.map(({ at }, index, all) => legBetween(all[index - 1]?.at, at));
    return [...links.filter(Boolean), ...this.#legsTo(this.others.map(({ at }) => at))];
  }

  /** Only roads help to find the way, so no straight line is drawn. */
  #drawRoutes() {
    const draw = (look, legs) =>
      this.lines.draw(
        look,
        legs.filter((leg) => this.routes.lineOf(leg)),
      ).roads;
    const toPin = this.#legsTo([this.#pin]);
    const roads = draw("context", this.#context) + draw("loaded", toPin);
    this.surface.creditRoutes(roads > 0);
    const doubt = this.isRouted && this.#doubtAbout(toPin[0]);
    fill(this.#doubt, doubt && notice("warning", doubt));
  }

  #doubtAbout(leg) {
    const line = leg && this.routes.lineOf(leg);
    if (line === null) return this.routes.fault ?? "There is no route here from the nearest plant.";
    const metres = line ? this.surface.map.distance(line.at(-1), leg.to) : 0;
    return metres > OFF_ROAD_METRES && `The nearest road is ${figure(metres / 1000, 1)} km away.`;
  }
}
