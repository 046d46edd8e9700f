// A plan on a map. A new plan or a new time leaves the view alone: only a choice that is made
// elsewhere moves it.

import { fill, h } from "../lib/dom.js";
import { joined } from "../lib/format.js";
import { keyed } from "../lib/keyed.js";
import { isCrowded, placeLabels } from "./labels.js";
import { Lines } from "./lines.js";
import { Marks } from "./marks.js";
import { fleetWords, mapLegend, nothingPlaced, routerFault, unplacedList } from "./notes.js";
import { Routes } from "./routes.js";
import { chosenIn, doing, fleetAt, placeMarks, sceneOf, vehicleMarks } from "./scene.js";
import { usesRoads } from "./sources.js";
import { Surface } from "./surface.js";
import { TimeSlider } from "./time-slider.js";

const CHOSEN_LOOKS = ["pump", "unloaded", "loaded"];

const legsOf = (stages) => stages.map(({ leg }) => leg).filter(Boolean);

function lookOf({ vehicle, kind }) {
  if (vehicle.isPump) return "pump";
  return kind === "drive_loaded" ? "loaded" : "unloaded";
}

/** The options are those of `mapView`, with the operator's `sources`. */
export function planMap(first, { choice, groupsOf, isLive, locator, sources }, signal) {
  const isImperial = first.problem.volume_unit === "yd3";
  const label = "Map of the day. The arrow keys move it, and plus and minus zoom it";
  const surface = new Surface({ label, tiles: sources.tiles, isImperial, everything }, signal);
  const { map } = surface;
  const routes = new Routes(drawRoutes, signal);
  const lines = new Lines(map, ["context", ...CHOSEN_LOOKS], routes);
  const [places, vehicles] = [new Marks(map), new Marks(map)];
  const slider = new TimeSlider(isLive, drawFleet);
  const words = h("span.time-words.muted");
  const legend = h("ul.legend.map-legend", { "aria-label": "Legend" });
  const [notes, instead] = [h("div.map-notes"), h("div.slot")];
  const [showNotes, showInstead] = [keyed(notes), keyed(instead)];
  const time = h("div.map-time", {}, slider.parts, words);
  const body = h("div.map-body", {}, surface.element, notes, time, legend);
  let scene;
  let chosen;
  let taken;
  let revealed = null;

  function everything() {
    return [...scene.places.values()].map(({ at }) => at).filter(Boolean);
  }

  const allLegs = () => scene.tours.flatMap(({ stages }) => legsOf(stages));

  function show(day) {
    const hadPlaces = scene !== undefined && everything().length > 0;
    if (scene?.day !== day) scene = sceneOf(day, groupsOf);
    body.hidden = !everything().length;
    if (!hadPlaces) surface.fit(everything());
    chosen = chosenIn(scene, choice);
    routes.want([...legsOf(chosen.stages), ...allLegs()], sources.router && usesRoads(day.problem));
    slider.show(day, chosen.stages);
    places.draw(placeMarks(scene, chosen));
    revealChoice();
    labelPlaces();
    drawRoutes();
  }

  function labelPlaces() {
    taken = placeLabels(map, places.all);
    surface.element.classList.toggle("crowded", isCrowded(taken.symbols));
  }

  function revealChoice() {
    const what = JSON.stringify(choice);
    if (what === revealed) return;
    revealed = what;
    const stops = [...chosen.places].map((id) => scene.places.get(id)?.at).filter(Boolean);
    const roads = legsOf(chosen.stages).flatMap((leg) => routes.lineOf(leg) ?? []);
    if (chosen.isAny) surface.fit([...stops, ...roads]);
    else if (surface.isFitted) surface.fit(everything());
  }

  function drawRoutes() {
    const drawn = lines.draw("context", allLegs());
    const byLook = Map.groupBy(
      chosen.stages.filter(({ leg }) => leg),
      lookOf,
    );
    for (const look of CHOSEN_LOOKS) lines.draw(look, legsOf(byLook.get(look) ?? []));
    surface.creditRoutes(drawn.roads > 0);
    surface.element.ariaBusy = routes.isBusy;
    const marks = places.all.map(({ mark }) => mark);
    fill(
      legend,
      mapLegend(scene.day, marks, { ...drawn, chosen: [...byLook.keys()] }, whyStraight()),
    );
    drawNotes();
    drawFleet();
  }

  function whyStraight() {
    if (!usesRoads(scene.day.problem)) return "this day does not use real roads";
    if (!sources.router) return "no router is set";
    return routes.fault ? "the router is away" : "no route was found";
  }

  function drawNotes() {
    const locate = locator();
    const unplaced = [...scene.places.values()].filter(({ at }) => !at);
    const key = [unplaced.map(({ title }) => title), Boolean(locate)];
    const part = (isShown, partKey, draw) => (isShown ? [{ key: partKey, draw }] : []);
    showInstead(part(body.hidden, key, () => nothingPlaced(unplaced, locate)));
    showNotes([
      ...part(routes.fault, routes.fault, () => routerFault(routes)),
      ...part(unplaced.length && !body.hidden, key, () => unplacedList(unplaced, locate)),
    ]);
  }

  function drawFleet() {
    const fleet = fleetAt(slider.instant, scene, routes);
    const atDepots = Map.groupBy(
      fleet.filter(({ isAtDepot }) => isAtDepot),
      ({ place }) => place.id,
    );
    places.count(({ key }) => atDepots.get(key)?.length);
    vehicles.draw(vehicleMarks(slider.instant, fleet, scene, chosen));
    placeLabels(map, vehicles.all, taken);
    const one = fleet.find(({ vehicle }) => vehicle.key === chosen.key);
    words.textContent = one
      ? joined(chosen.key, doing(one, scene.places, scene.day), !one.at && "not on the map")
      : fleetWords(fleet);
    words.title = words.textContent;
  }

  map.on("moveend", () => {
    labelPlaces();
    placeLabels(map, vehicles.all, taken);
  });
  map.on("click", ({ originalEvent: { target } }) => {
    const { site, mover } = target.closest(".mark")?.dataset ?? {};
    if (site === undefined && mover === undefined) return;
    // What is clicked is in sight, and the map must not move from under the pointer.
    surface.hold();
    revealed = JSON.stringify({ order: site ?? null, trip: null, vehicle: mover ?? null });
    if (site === undefined) choice.toggleVehicle(mover);
    else choice.toggle(site);
  });

  return {
    parts: [instead, body],
    show,
    drawNow() {
      slider.showTime();
      drawFleet();
    },
  };
}
