// The map as one of a plan's views. Its code, and Leaflet, are fetched when it is first opened.

import { fill, h } from "../lib/dom.js";
import { joined } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { failure } from "../lib/widgets.js";
import { withSources } from "./sources.js";

/**
 * The options are the `choice`, the order list's `groupsOf`, whether the day `isLive`, and
 * `locator()`, which gives what places a plant or site by its id, or null while nothing can.
 */
export function mapView(options, signal) {
  const { choice } = options;
  const element = h("div.map-view", {}, h("p.empty", {}, "Loading the map…"));
  const chooser = h("select", {
    "aria-label": "Truck or pump on the map",
    oninput: () => choice.setVehicle(chooser.value || null),
  });
  const showOptions = keyed(chooser);
  let day;
  let map = null;
  let isAsked = false;

  async function load() {
    isAsked = true;
    try {
      const { planMap, sources } = await withSources(() => import("./plan-map.js"), signal);
      signal.throwIfAborted();
      map = planMap(day, { ...options, sources }, signal);
    } catch (error) {
      isAsked = false;
      return fill(element, failure(error));
    }
    fill(element, map.parts);
    map.show(day);
  }

  function show() {
    const option = (value, text) => ({ key: text, draw: () => h("option", { value }, text) });
    showOptions([
      option("", day.pumps.length ? "Choose a truck or pump" : "Choose a truck"),
      ...day.vehicles.map(({ key, asked }) => option(key, joined(key, asked.driver))),
    ]);
    chooser.value = choice.vehicle ?? "";
    map?.show(day);
  }

  return {
    label: "Map",
    fills: true,
    tools: h("div.map-tools.field", {}, chooser),
    draw(latest) {
      day = latest;
      if (!isAsked) load();
      show();
      return element;
    },
    paint: show,
    drawNow: () => element.isConnected && map?.drawNow(),
  };
}
