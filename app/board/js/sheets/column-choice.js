// The choice above a sheet's column: which field it gives, and in what unit or on which clock.

import { FIELDS, fieldOf } from "../forms/fields.js";
import { UNITS } from "../lib/format.js";
import { select } from "../lib/widgets.js";

/** Columns that are no field of the editor's. */
const LABELS = {
  unit: "Unit of the volume",
  date: "Delivery date",
  am_pm: "AM or PM",
  travel_from: "Drive from this plant (min)",
  lat: "Latitude",
  lon: "Longitude",
  will_call: "Will-call: yes or no",
  hold: "On hold: yes or no",
  cancelled: "Cancelled: yes or no",
  confirmed: "Confirmed: yes or no",
  shift: "Shift, from–to",
  in_service: "In service: yes or no",
  service: "State, such as in shop",
  period: "Period, from–to",
  extra: "Extra driving time (%)",
  metadata: "Metadata",
};
const ASKED = "Choose…";
/** What can be said of a field besides. */
const VARIANTS = {
  volume: UNITS,
  capacity: UNITS,
  start: { "12h": "1:30 is afternoon", "24h": "1:30 is night" },
  distance_km: { miles: "miles" },
  km: { km: "kilometres", miles: "miles" },
};

function labelOf(kind, field) {
  const own = FIELDS[kind].find(({ key }) => key.split(".").at(-1) === field);
  const label = LABELS[field] ?? (own ?? fieldOf(kind, field)).label;
  return label.replace(" ({unit})", "").replace("{unit}", "volume");
}

const variantsOf = (kind, field) =>
  Object.entries((field === "start" && kind !== "orders" ? null : VARIANTS[field]) ?? {});

/** `onChoose` gets a value of the import's `columns`. */
export function columnChoice({ kind, fields }, column, isAsked, onChoose) {
  const choices = fields.flatMap((field) => {
    const label = labelOf(kind, field);
    const bare = label.replace(" (km)", "");
    const variants = variantsOf(kind, field);
    return [
      [field, label],
      ...variants.map(([unit, words]) => [`${field} (${unit})`, `${bare}: ${words}`]),
    ];
  });
  const stated = `${column.field} (${column.unit})`;
  const value = choices.some(([choice]) => choice === stated) ? stated : (column.field ?? "");
  const all = [["", "Not read"], ...choices];
  // Leaving a column out is an answer too, so one that is asked about begins with none.
  const element = select(all, isAsked && !value ? ASKED : value, (field) => {
    if (field !== ASKED) onChoose(field || null);
  });
  element.ariaLabel = `Column ${column.column}${column.header ? `, ${column.header}` : ""}`;
  element.classList.toggle("unread", !column.field);
  return element;
}
