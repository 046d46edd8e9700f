// The Gantt chart. Bars are placed in percent of the day, so zooming sets one width and redraws
// only the axis; on a huge day, rows out of sight are not laid out (see gantt.css).

import { HOUR } from "../lib/clock.js";
import { fill, h, setStyle } from "../lib/dom.js";
import { keyed } from "../lib/keyed.js";
import { button, iconButton } from "../lib/widgets.js";
import { place, ticks } from "./axis.js";
import { barAfter } from "./gantt-keys.js";
import { ganttRow, rowState } from "./gantt-row.js";
import { legend } from "./legend.js";
import { trafficBands, trafficKeys } from "./traffic.js";
import { tripCard } from "./trip-card.js";

const MOST_ZOOM = 24;
const ZOOM_STEP = 1.5;
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 };
const MANY_TRIPS = 1000;
const TICK_PADDING_PIXELS = 21;
const LETTER_PIXELS = 7;
const READABLE_HOUR_PIXELS = 120;
const PRINTED_TICKS = 16;

export class Gantt {
  #day = null;
  #zoom = 1;
  #card = tripCard();
  #corner = h("div.row-head");
  #axis = h("div.axis");
  #past = h("div.past");
  #traffic = h("div");
  #overlay = h("div.overlay", {}, this.#traffic, this.#past);
  #list = h("div");
  #showRows = keyed(this.#list);
  #rows = h("div.rows", {}, this.#list, this.#overlay);
  #head = h("div.sheet-head", {}, h("div.axis-row", {}, this.#corner, this.#axis));
  #sheet = h("div.sheet", {}, this.#head, this.#rows);
  #window = h("div.gantt-window", {}, this.#sheet);
  #legend = h("ul.legend", { "aria-label": "Legend" });

  element = h("div.gantt", {}, this.#window, this.#legend, this.#card.element);

  zoomControls = h(
    "div.zoom",
    {},
    iconButton("Zoom out", "minus", () => this.#zoomBy(1 / ZOOM_STEP)),
    button("Whole day", () => this.#zoomBy(0), { look: "quiet" }),
    iconButton("Zoom in", "plus", () => this.#zoomBy(ZOOM_STEP)),
  );

  constructor(choice, signal) {
    const on = (type, listener) =>
      this.#window.addEventListener(
        type,
        (event) => listener(event.target.closest(".bar"), event),
        {
          passive: false,
        },
      );
    on("click", (_, { target }) => {
      const { order, trip } = target.closest("[data-order]")?.dataset ?? {};
      const { vehicle } = target.closest(".row-head")?.dataset ?? {};
      if (vehicle !== undefined) choice.toggleVehicle(vehicle);
      else if (order === undefined) choice.clear();
      else choice.toggle(order, trip);
    });
    on("pointerover", (bar) => this.#describe(bar));
    on("focusin", (bar) => this.#onFocus(bar));
    on("pointerleave", this.#card.hide);
    on("focusout", this.#card.hide);
    on("scroll", () => this.#describe(this.#rows.querySelector(".bar:focus-visible")));
    on("keydown", (bar, event) => this.#onKey(bar, event));
    on("wheel", (_, event) => this.#onWheel(event));

    const resizes = new ResizeObserver(() => this.#drawAxis());
    resizes.observe(this.#window);
    signal.addEventListener("abort", () => resizes.disconnect());
    addEventListener("beforeprint", () => this.#drawAxis(PRINTED_TICKS), { signal });
    addEventListener("afterprint", () => this.#drawAxis(), { signal });
  }

  /** For drawing on top of the rows: what scrolls, and the layer that spans the day's hours. */
  get surfaces() {
    return { frame: this.#window, overlay: this.#overlay };
  }

  /** `layout` is like those of rows.js. Only the rows that have changed are drawn again. */
  draw(day, layout, changed) {
    const rows = layout.rows(day);
    const isNewLayout = this.element.dataset.layout !== layout.name;
    this.#day = day;
    this.element.dataset.layout = layout.name;
    this.element.classList.toggle("huge", day.trips.size > MANY_TRIPS);
    this.element.classList.toggle(
      "named",
      day.pumps.length > 0 || day.trucks.some(({ asked }) => asked.driver),
    );
    fill(this.#corner, layout.heading);
    fill(
      this.#legend,
      legend(rows),
      trafficKeys(day),
      changed.size > 0 && h("li", {}, h("span.swatch.changed"), "Changed"),
    );
    fill(this.#traffic, trafficBands(day));
    this.element.classList.toggle("has-traffic", this.#traffic.hasChildNodes());
    const parts = rows.map((row) => ({
      key: rowState(day, row, changed),
      draw: () => ganttRow(day, row, changed),
    }));
    const { none = "This day has no orders." } = layout;
    this.#showRows(rows.length ? parts : [{ key: none, draw: () => h("p.empty", {}, none) }]);
    if (!this.#tabStop()) this.#rows.querySelector(".bar")?.setAttribute("tabindex", 0);
    if (isNewLayout) this.#window.scrollTop = 0;
    this.#describe(this.#rows.querySelector(".bar:hover, .bar:focus-visible"));
    this.drawNow();
  }

  /** Follows `now` of the day that is drawn. */
  drawNow() {
    const day = this.#day;
    if (!day) return;
    this.#past.hidden = !(day.now > day.start);
    setStyle(this.#past, place({ start: day.start, end: day.now }, day));
    this.#drawAxis();
  }

  /** Zooms in until a trip's stage can be read. */
  closeIn() {
    const { start, end } = this.#day;
    const width = (READABLE_HOUR_PIXELS * (end - start)) / HOUR + this.#corner.offsetWidth;
    this.#zoomBy(Math.max(1, width / (this.#window.clientWidth * this.#zoom)));
  }

  /** Puts `instant` a third of the way across. */
  scrollTo(instant) {
    const { start, end } = this.#day;
    const inSight = this.#window.clientWidth - this.#corner.offsetWidth;
    const offset = (this.#axis.offsetWidth * (instant - start)) / (end - start);
    this.#window.scrollLeft = offset - inSight / 3;
  }

  /** Scrolls to the chosen trip, or else the chosen order's first, unless one is in sight. */
  reveal() {
    const frame = this.#window.getBoundingClientRect();
    const top = frame.top + this.#axis.offsetHeight;
    const left = frame.left + this.#corner.offsetWidth;
    const chosen = this.#rows.querySelector('.bar[data-trip][aria-pressed="true"]');
    const bars = chosen ? [chosen] : [...this.#rows.querySelectorAll(".bar.lit")];
    const boxes = bars.map((bar) => bar.getBoundingClientRect());
    const inHours = (box) => box.right > left && box.left < frame.right;
    const inRows = (box) => box.top >= top && box.bottom <= frame.bottom;
    if (!boxes.length || boxes.some((box) => inHours(box) && inRows(box))) return;
    this.#window.scrollBy(
      inHours(boxes[0]) ? 0 : boxes[0].left - left - frame.width / 4,
      inRows(boxes[0]) ? 0 : boxes[0].top - top - frame.height / 4,
    );
  }

  #tabStop() {
    return this.#rows.querySelector('.bar[tabindex="0"]');
  }

  #drawAxis(most) {
    const day = this.#day;
    if (!day) return;
    const letters = day.clock.time(day.clock.read("10:00")).length;
    const fitting = this.#axis.offsetWidth / (TICK_PADDING_PIXELS + letters * LETTER_PIXELS);
    const { step, instants } = ticks(day, most ?? fitting);
    const at = (selector, start, label) =>
      h(selector, { style: { left: place({ start, end: start }, day).left } }, label);
    setStyle(this.#rows, {
      "background-size": `calc((100% - var(--head)) * ${step / (day.end - day.start)})`,
    });
    fill(
      this.#axis,
      trafficBands(day),
      instants.map((instant) => at("span.tick", instant, day.clock.hour(instant))),
      day.now > day.start &&
        day.now < day.end &&
        at("span.now", day.now, `Now ${day.clock.time(day.now)}`),
    );
  }

  /** Keeps the time under `clientX`, or else in the middle, where it is. */
  #zoomBy(factor, clientX) {
    const frame = this.#window.getBoundingClientRect();
    const pivot = clientX ?? (frame.left + this.#corner.offsetWidth + frame.right) / 2;
    const before = this.#axis.getBoundingClientRect();
    this.#zoom = Math.min(MOST_ZOOM, Math.max(1, this.#zoom * factor));
    setStyle(this.#sheet, { width: `${100 * this.#zoom}%` });
    const after = this.#axis.getBoundingClientRect();
    this.#window.scrollLeft +=
      after.left + ((pivot - before.left) / before.width) * after.width - pivot;
    this.#drawAxis();
  }

  #describe(bar) {
    if (bar) this.#card.show(this.#day, bar);
    else this.#card.hide();
  }

  #onFocus(bar) {
    if (!bar) return;
    this.#tabStop()?.setAttribute("tabindex", -1);
    bar.tabIndex = 0;
    this.#describe(bar);
  }

  #onKey(bar, event) {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const next = bar && barAfter(event.key, bar, this.#rows);
    if (event.key === "Escape") this.#card.hide();
    if (event.key in ZOOM_KEYS)
      this.#zoomBy(ZOOM_KEYS[event.key], bar?.getBoundingClientRect().left);
    if (!next) return;
    event.preventDefault();
    next.focus();
  }

  #onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.#zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 50)), event.clientX);
  }
}
