import { get } from "../lib/api.js";

/** What the operator has set: `{router, tiles}`. */
export const mapSources = (signal) => get("/map", signal);

export const usesRoads = (problem) => problem.travel_source === "roads";

/** `load()` imports a module that needs Leaflet, which is fetched only when a map is shown. */
export async function withSources(load, signal) {
  const explain = () => {
    throw new Error("The map did not load. Check the connection, and reload the page.");
  };
  const [module, sources] = await Promise.all([load().catch(explain), mapSources(signal)]);
  return { ...module, sources };
}
