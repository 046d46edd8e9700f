// Legs on a map: along their roads where those are known, and else straight and dashed.

import { L } from "./leaflet.js";

export class Lines {
  #layers = new Map();

  /** Each of `looks` is a class of map-marks.css. They are drawn in that order, the last on top. */
  constructor(map, looks, routes) {
    this.routes = routes;
    const layer = (className) => L.polyline([], { className, interactive: false }).addTo(map);
    for (const look of looks) {
      this.#layers.set(look, [layer(`route straight ${look}`), layer(`route road ${look}`)]);
    }
  }

  /** Gives how many of the legs are drawn as `roads` and how many `straight`. */
  draw(look, legs) {
    const [straight, roads, ends] = [new Map(), new Map(), []];
    for (const leg of new Map(legs.map((each) => [each.key, each])).values()) {
      const { key, from, to } = leg;
      const line = this.routes.lineOf(leg);
      // There and back are one line, or the dashes of one would fill the gaps of the other.
      if (line === null) straight.set(String([from, to].sort()), [from, to]);
      if (!line) continue;
      roads.set(key, line);
      // A route begins and ends at the nearest road, which may be far from the place.
      ends.push([from, line[0]], [to, line.at(-1)]);
    }
    const [straightLayer, roadLayer] = this.#layers.get(look);
    straightLayer.setLatLngs([...straight.values(), ...ends]);
    roadLayer.setLatLngs([...roads.values()]);
    return { roads: roads.size, straight: straight.size };
  }
}
