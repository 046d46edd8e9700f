// An empty map: its ground, its scale, its credits and the buttons that zoom it.

import { fill, h } from "../lib/dom.js";
import { iconButton } from "../lib/widgets.js";
import { L } from "./leaflet.js";

const ZOOMS = { minZoom: 1, maxZoom: 19, zoomSnap: 0.25 };
/** One place alone is shown with its neighbourhood. */
const CLOSEST_FIT = 15;
const FIT_MARGIN_PIXELS = 36;
const GRID_PIXELS = 128;
const OSM_CREDIT = "© OpenStreetMap contributors";

const Scale = L.Control.Scale.extend({
  _updateScale(line, text, share) {
    line.style.width = `${Math.round(this.options.maxWidth * share)}px`;
    line.textContent = text;
  },
});

/** Not Leaflet's `TileLayer`, which drops a tile by way of a `data:` image that we do not allow. */
const Tiles = L.GridLayer.extend({
  createTile({ x, y, z }, done) {
    const blanks = { x, y, z, "-y": 2 ** z - 1 - y, r: L.Browser.retina ? "@2x" : "" };
    const tile = h("img", {
      alt: "",
      // Tile servers ask who uses them. They are told the origin, and not which day is open.
      referrerpolicy: "origin",
      onload: () => done(null, tile),
      onerror: (error) => done(error, tile),
      src: L.Util.template(this.options.url, blanks),
    });
    return tile;
  },
});

export class Surface {
  #canvas = h("div.map-canvas", { role: "application" });
  #tileFault = h("span", { hidden: true }, "Some tiles did not load");
  #routeCredit = h(
    "span",
    { hidden: true },
    "Routes ",
    h(
      "a",
      { href: "https://www.openstreetmap.org/copyright", target: "_blank", rel: "noreferrer" },
      OSM_CREDIT,
    ),
  );
  #fitted = null;

  /** `everything()` gives the points that the button for the whole map is to show. */
  constructor({ label, tiles, isImperial, everything }, signal) {
    this.#canvas.ariaLabel = label;
    const map = L.map(this.#canvas, { ...ZOOMS, zoomControl: false, attributionControl: false });
    this.map = map.setView([30, 0], 2);
    map.on("movestart", () => this.hold());
    new Scale({ metric: !isImperial, imperial: isImperial }).addTo(map);
    if (tiles) this.#addTiles(tiles.url);
    else L.gridLayer({ tileSize: GRID_PIXELS, className: "map-grid" }).addTo(map);
    this.element = fill(
      h(tiles ? "div.map-frame.tiled" : "div.map-frame"),
      this.#canvas,
      h(
        "div.map-zoom",
        {},
        iconButton("Zoom in", "plus", () => map.zoomIn()),
        iconButton("Zoom out", "minus", () => map.zoomOut()),
        iconButton("Show every place", "fit", () => this.fit(everything())),
      ),
      h(
        "p.map-credit",
        {},
        this.#tileFault,
        tiles && h("span", {}, tiles.credit),
        this.#routeCredit,
      ),
    );
    const resizes = new ResizeObserver(() => this.#onResize());
    resizes.observe(this.#canvas);
    signal.addEventListener("abort", () => {
      resizes.disconnect();
      // A zoom that is under way would end on a map that is gone.
      if (map._animatingZoom) map.once("zoomend", () => setTimeout(() => map.remove()));
      else map.remove();
    });
  }

  /** The points stay in sight, whatever size the map takes, until the view is moved or held. */
  fit(points) {
    if (points.length) this.#fitted = points;
    this.#onResize();
  }

  hold() {
    this.#fitted = null;
  }

  get isFitted() {
    return this.#fitted !== null;
  }

  creditRoutes(areShown) {
    this.#routeCredit.hidden = !areShown;
  }

  #onResize() {
    if (!this.#canvas.clientHeight) return;
    const points = this.#fitted;
    // What is on the map stays where it is on the screen, as a strip opens below it.
    this.map.invalidateSize({ pan: false });
    if (!points) return;
    const padding = [FIT_MARGIN_PIXELS, FIT_MARGIN_PIXELS];
    this.map.fitBounds(points, { padding, maxZoom: CLOSEST_FIT, animate: false });
    this.#fitted = points;
  }

  #addTiles(url) {
    new Tiles({ url })
      .on("loading", () => (this.#tileFault.hidden = true))
      .on("tileerror", ({ tile }) => (this.#tileFault.hidden &&= !tile.isConnected))
      .addTo(this.map);
  }
}
