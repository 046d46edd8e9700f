import { fill, h, uniqueId } from "./dom.js";

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/** A row of tabs over one panel, which `onChoose` fills. `labels` is by key. */
export function tabs(name, labels, onChoose) {
  const keys = Object.keys(labels);
  const panel = h("div.tab-panel", { role: "tabpanel", id: uniqueId() });
  const buttons = keys.map((key) =>
    h(
      "button.tab",
      { role: "tab", id: uniqueId(), "aria-controls": panel.id, onclick: () => choose(key) },
      labels[key],
    ),
  );

  function choose(key) {
    buttons.forEach((each, index) => {
      each.ariaSelected = keys[index] === key;
      each.tabIndex = keys[index] === key ? 0 : -1;
    });
    panel.setAttribute("aria-labelledby", buttons[keys.indexOf(key)].id);
    onChoose(key);
  }

  function onkeydown(event) {
    if (!(event.key in STEPS)) return;
    const next = buttons.at((buttons.indexOf(event.target) + STEPS[event.key]) % keys.length);
    next.focus();
    next.click();
  }

  return {
    list: h("div.tabs", { role: "tablist", "aria-label": name, onkeydown }, buttons),
    panel,
    choose,
    relabel: (key, ...content) => fill(buttons[keys.indexOf(key)], content),
  };
}
