// Elements are built, never parsed: a string is always a text node, so users' text stays text.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);

const isShown = (child) => child !== null && child !== undefined && child !== false && child !== "";

function build(element, classes, attributes, children) {
  if (classes.length) element.classList.add(...classes);
  fill(element, children);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value === undefined || value === null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") setStyle(element, value);
    else if (PROPERTIES.has(name)) element[name] = value;
    else if (typeof value !== "boolean" || name.startsWith("aria-"))
      element.setAttribute(name, value);
    else element.toggleAttribute(name, value);
  }
  return element;
}

/** `h("p.note", {title}, "text", child)`. Children that are null, false or "" are left out. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, attributes, children);
}

export function svg(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS(SVG, tag), classes, attributes, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isShown));
  return element;
}

/** Runs `redraw`, then gives the keyboard's focus back to the same order or bar under `root`. */
export function keepingFocus(root, redraw) {
  const { order, trip, pump } = root.contains(document.activeElement)
    ? document.activeElement.dataset
    : {};
  redraw();
  if (order === undefined) return;
  const isSame = ({ dataset }) =>
    dataset.order === order && dataset.trip === trip && dataset.pump === pump;
  [...root.querySelectorAll("[data-order]")].find(isSame)?.focus({ preventScroll: true });
}

/** Property by property, since the Content-Security-Policy forbids the `style` attribute. */
export function setStyle(element, style) {
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
}

let lastId = 0;
export const uniqueId = () => `part-${++lastId}`;
