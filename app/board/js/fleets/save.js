import { fleetOf } from "../editor/afresh.js";
import { get, put } from "../lib/api.js";
import { formDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { labelled } from "../lib/widgets.js";

const LONGEST_NAME = 100;
/** The name is a step of an address, and these would be read as other steps. */
const NOT_A_STEP = /\/|^\.{0,2}$/;

export const fleetPath = (name) => `/fleets/${encodeURIComponent(name)}`;

/** Asks for a name, and saves the draft's fleet under it. */
export function saveFleet({ problem, fleet: lastName }, onSaved) {
  const fleet = fleetOf(problem);
  if (!fleet.plants.length || !fleet.trucks.length)
    throw new Error("A fleet needs a plant and a truck. Add them first.");
  const input = h("input", { required: true, maxlength: LONGEST_NAME, value: lastName });

  async function save() {
    const name = input.value.trim();
    if (NOT_A_STEP.test(name)) throw new Error("Give a name with a letter in it, and no slash.");
    const { items } = await get("/fleets");
    const isAnother = name !== lastName && items.some((other) => other.name === name);
    if (isAnother && !confirm(`Replace the saved fleet “${name}”?`))
      throw new Error("Give it another name.");
    await put(fleetPath(name), fleet);
    onSaved(name);
  }

  const sizes = `${count(fleet.plants.length, "plant")} and ${count(fleet.trucks.length, "truck")}`;
  const content = [
    h(
      "p",
      {},
      `Saves ${sizes}, with the pumps, yards, roads, traffic, rules and goal, for any day to start from.`,
    ),
    h("p.muted", {}, "Orders are left out. So is downtime with a date, and “out of service”."),
    labelled("Fleet name", input),
  ];
  formDialog("Save the fleet", content, "Save", save);
}
