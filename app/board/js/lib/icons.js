import { svg } from "./dom.js";

const RING = "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0";

const PATHS = {
  alert: "M12 4 2.5 20h19zM12 10v4.5M12 17.3v.2",
  check: "m5 12.5 4.5 4.5L19 7.5",
  clock: `${RING}M12 7v5l3 2`,
  close: "M6 6l12 12M18 6 6 18",
  download: "M12 4v11M7 10.5l5 5 5-5M5 20h14",
  edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  info: `${RING}M12 11v5.5M12 7.7v.2`,
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  minus: "M5 12h14",
  next: "M5 12h14M13 6l6 6-6 6",
  pause: "M9 5v14M15 5v14",
  phone: "M5 4h4l1.5 4.5L8 10.5a12 12 0 0 0 5.5 5.5l2-2.5L20 15v4l-1 1A15 15 0 0 1 4 5z",
  pin: "M12 21c-3-4-6.5-7-6.5-11.5a6.5 6.5 0 0 1 13 0C18.5 14 15 17 12 21zM12 9.4v.2",
  plant: "M3 20h18M5 20V9l5 3V9l5 3V4h4v16",
  plus: "M12 5v14M5 12h14",
  print: "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
  pump: "M2 15h13v4H2zM6 15l4-10 11 3v8",
  refused: `${RING}M5.7 5.7l12.6 12.6`,
  replan: "M20 12a8 8 0 1 1-2.6-5.9L20 8.5M20 4v4.5h-4.5",
  road: "M8 4 4 20M16 4l4 16M12 5v2M12 11v2M12 17v3",
  stop: "M7 7h10v10H7z",
  trash: "M4 7h16M9 7V4h6v3M6.5 7l1 13h9l1-13",
  truck:
    "M5 17H2V6h12v11H9M14 9h4l4 4v4h-2M14 17h2M9 17a2 2 0 1 1-4 0 2 2 0 0 1 4 0" +
    "M20 17a2 2 0 1 1-4 0 2 2 0 0 1 4 0",
  upload: "M12 16V5M7 9.5l5-5 5 5M5 20h14",
};

export function icon(name) {
  return svg(
    "svg.icon",
    { viewBox: "0 0 24 24", "aria-hidden": true },
    svg("path", { d: PATHS[name] }),
  );
}
