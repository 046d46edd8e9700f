// Leaflet, as its makers ship it. Importing this file is what fetches it.

import { h } from "../lib/dom.js";

/** As it loads, Leaflet 1.9 tests the browser by giving this to `innerHTML`. */
const PROBE = "<svg/>";

const styles = new Promise((onload, reject) => {
  const onerror = () => reject(new Error("Its styles did not load."));
  const href = "/board/leaflet/leaflet.css";
  document.head.prepend(h("link", { rel: "stylesheet", href, onload, onerror }));
});

// The probe is given nothing to parse. For any other text, and once Leaflet has loaded for the
// probe too, `innerHTML` fails as it does with no policy. So Leaflet's own controls, tooltips and
// popups, which write their text that way, cannot be used.
let isLoading = true;
globalThis.trustedTypes?.createPolicy("default", {
  createHTML: (text) => (isLoading && text === PROBE ? "" : null),
});
await Promise.all([import("../../leaflet/leaflet.js").finally(() => (isLoading = false)), styles]);

export const { L } = globalThis;
