// The request's fields in the dispatcher's words. "{unit}" stands for the unit of volume, a hint
// is what an empty box means, and `main` fields are shown even when nothing has them.

import {
  flag,
  lines,
  list,
  location,
  number,
  numberOr,
  oneOf,
  prices,
  text,
  time,
  windows,
} from "./types.js";

const field = (key, label, type, hint = "") => ({ key, label, type, hint });
const main = (...parts) => ({ ...field(...parts), main: true });
const wide = (each) => ({ ...each, wide: true });

export const LOCATION = wide(field("location", "Latitude, longitude", location));
const DOWNTIME = wide(field("downtime", "Down from–to", windows, "never"));

export const STATUSES = [
  ["firm", "Firm"],
  ["will_call", "Will-call"],
  ["hold", "On hold"],
  ["cancelled", "Cancelled"],
];

/** What an order tells the driver and the dispatcher, and not the planner. */
export const SITE_DETAILS = [
  wide(field("address", "Address", text)),
  field("contact", "Contact", text),
  field("phone", "Phone", text),
  field("reference", "Reference", text),
  wide(field("notes", "Notes", lines)),
];

/** The day's, or with one `hint` for them all, a truck's own. */
export const workRules = (type, hint) =>
  [
    ["start_minutes", "Pre-trip checks (min)", "0"],
    ["end_minutes", "Washout at the end (min)", "0"],
    ["guarantee_minutes", "Guaranteed pay (min)", "0"],
    ["overtime_after_minutes", "Overtime after (min)", "never"],
    ["max_shift_minutes", "Longest shift (min)", "any"],
    ["break_minutes", "Break (min)", "none"],
    ["break_after_minutes", "Break due after (min)", "never"],
  ].map(([key, label, unset]) => field(`work_rules.${key}`, label, type, hint ?? unset));

export const FIELDS = {
  orders: [
    main("id", "Order", text),
    wide(main("customer", "Customer", text)),
    main("volume", "Volume ({unit})", number),
    main("start", "Start", time),
    main("mix", "Mix", text),
    main("travel_minutes", "Drive (min)", number),
    main("volume_per_hour", "Pour rate ({unit}/h)", number),
    main("status", "Status", oneOf(STATUSES)),
    main("plus_volume", "Plus ({unit})", number),
    main("pump_reach", "Pump reach (m)", number),
    field("pump", "Named pump", text),
    field("after", "Follows order", text),
    field("distance_km", "Distance (km)", number),
    field("latest_start", "Latest start", time, "any"),
    field("finish_by", "Finish by", time, "any"),
    field("unload_minutes", "Unloading (min)", number),
    field("spacing_minutes", "Spacing (min)", number, "0"),
    field("min_gap_minutes", "Least gap (min)", number, "0"),
    field("max_gap_minutes", "Longest gap (min)", number),
    field("max_age_minutes", "Age limit (min)", numberOr("none"), "90"),
    field("max_truck_wait_minutes", "Longest truck wait (min)", number, "any"),
    field("setup_minutes", "Setup (min)", number, "0"),
    field("wash_minutes", "Wash (min)", number, "0"),
    field("plants", "From plants", list, "any"),
    field("single_plant", "One plant only", flag),
    wide(field("plant_costs", "Cost per {unit} by plant", prices)),
    field("requires", "Truck needs", list),
    field("max_truck_capacity", "Largest truck ({unit})", number, "any"),
    field("max_load", "Largest load ({unit})", number, "any"),
    field("allow_partial", "Part is fine", flag),
    field("priority", "Priority", number, "1"),
    field("promised", "Promised", flag),
    ...SITE_DETAILS,
    LOCATION,
  ],
  trucks: [
    main("id", "Truck", text),
    main("driver", "Driver", text),
    main("capacity", "Capacity ({unit})", number),
    main("start", "Starts at", text, "any plant"),
    field("end", "Ends at", text, "its start"),
    main("available_from", "Shift from", time, "any"),
    main("available_until", "Shift until", time, "any"),
    field("unload_minutes", "Unloading (min)", number, "15"),
    field("features", "Features", list),
    DOWNTIME,
    field("out_of_service", "Out of service", flag),
    field("cost", "Cost if used", number, "the goal's"),
    ...workRules(numberOr("none"), "the day's"),
  ],
  pumps: [
    main("id", "Pump", text),
    main("reach", "Reach (m)", number),
    main("start", "Starts at", text, "its first site"),
    main("available_from", "Shift from", time, "any"),
    main("available_until", "Shift until", time, "any"),
    main("setup_minutes", "Setup (min)", number, "45"),
    main("wash_minutes", "Wash (min)", number, "30"),
    DOWNTIME,
    field("out_of_service", "Out of service", flag),
  ],
  plants: [
    main("id", "Plant", text),
    wide(main("name", "Name", text)),
    main("opens", "Opens", time, "any"),
    main("closes", "Closes", time, "any"),
    main("bays", "Bays", number, "1"),
    main("load_minutes", "Loading (min)", number),
    field("volume_per_hour", "Batching ({unit}/h)", number),
    field("prepare_minutes", "Preparing a load (min)", number, "0"),
    wide(field("mixes", "Mixes", list, "all")),
    DOWNTIME,
    LOCATION,
  ],
  yards: [main("id", "Yard", text), { ...LOCATION, main: true }],
  travel: [
    main("from", "From", text),
    main("to", "To", text),
    main("minutes", "Drive (min)", numberOr("no road")),
    main("km", "Distance (km)", number),
  ],
  traffic: [
    main("start", "From", time),
    main("end", "Until", time),
    main("factor", "Driving times ×", number, "0.5 to 5"),
  ],
};

export const TRAFFIC_HINT =
  "Within a period every drive is slower by its factor: at 1.5, 20 minutes of road take 30. " +
  "Below 1 it is faster. Periods may not overlap.";

export const TRAVEL_SOURCE = field(
  "travel_source",
  "Drives that are not typed",
  oneOf([
    ["straight", "Straight lines"],
    ["roads", "Real roads"],
  ]),
);

/** A field that the board has no name for is shown under its own. */
export function fieldOf(kind, key) {
  return FIELDS[kind].find((each) => each.key === key) ?? field(key, key, text);
}

export { field };
