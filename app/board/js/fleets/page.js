// The saved fleets, from which a day starts.

import { edit } from "../editor/draft.js";
import { get, remove } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { ago } from "../lib/format.js";
import { setTitle } from "../lib/router.js";
import { button, iconButton, table } from "../lib/widgets.js";
import { startFromFleet } from "../start/sources.js";
import { nextFreeDate } from "../start/today.js";
import { fleetPath } from "./save.js";

const HEADINGS = ["Fleet", "Saved", "Plants#", "Yards#", "Trucks#", "Pumps#", "#"];

export async function fleetsPage(main, signal) {
  setTitle("Saved fleets");
  const list = h("div.scrolls");

  async function draw() {
    const { items } = await get("/fleets", signal);
    const rows = items.map((fleet) => cells(fleet, draw));
    fill(list, rows.length ? table(HEADINGS, rows) : h("p.empty", {}, "No fleet is saved yet."));
  }

  await draw();
  fill(
    main,
    h(
      "div.narrow.stack",
      {},
      h("h1", {}, "Saved fleets"),
      h(
        "p.muted",
        {},
        "Plants, trucks, pumps and rules, with no orders and no day's breakdowns. To save one, open ",
        h("a", { href: "/new" }, "Orders and fleet"),
        " or press Edit on a plan, and then Save fleet.",
      ),
      h("section.card.records", {}, list),
    ),
  );
}

function cells({ name, updated_at: saved, plants, yards, trucks, pumps }, onDeleted) {
  async function open() {
    const fleet = await get(fleetPath(name));
    edit({ ...fleet, date: await nextFreeDate(fleet.timezone) }, { fleet: name });
  }
  async function discard() {
    if (!confirm(`Delete the fleet “${name}”? Days that were started from it do not change.`))
      return;
    await remove(fleetPath(name));
    await onDeleted();
  }
  const actions = h(
    "div.actions",
    {},
    button("Open", open, { symbol: "edit", "aria-label": `Open ${name}` }),
    button("Start a day", () => startFromFleet(name), {
      symbol: "clock",
      "aria-label": `Start a day from ${name}`,
    }),
    iconButton(`Delete ${name}`, "trash", discard),
  );
  return [h("b", {}, name), ago(saved), plants, yards, trucks, pumps, actions];
}
