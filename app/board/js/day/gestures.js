// Moving a load in the chart of trucks: by dragging it, or with Shift and the arrow keys.
// Nothing here holds on to a bar, so a new plan can be drawn in the middle of a drag.

import { MINUTE } from "../lib/clock.js";

const STEP = 5 * MINUTE;
/** A hand that strays less is clicking, or means the load to keep its time. */
const STRAY_PIXELS = 8;
/** For a scroll bar, and for a chart that ends at the edge of the screen. */
const EDGE_PIXELS = 12;
const SCROLL_PIXELS = 10;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const onStep = (instant) => Math.round(instant / STEP) * STEP;

const rowsOf = (frame) => [...frame.querySelectorAll("[data-truck]")];

function movableAt(target, day) {
  const bar = target.closest('[data-truck] .bar[data-status="planned"]');
  return bar && day.trips.get(bar.dataset.trip);
}

export function moveByKeys(frame, mover, latest) {
  function onKey(event) {
    const trip = movableAt(event.target, latest());
    if (!trip) return;
    if (event.key === "Enter" && mover.trip === trip.id) {
      event.preventDefault();
      mover.element.requestSubmit();
    }
    if (!event.shiftKey || !(event.key in ARROWS)) return;
    event.preventDefault();
    const [across, down] = ARROWS[event.key];
    const { truck, start } = mover.placeOf(trip);
    const trucks = rowsOf(frame).map((row) => row.dataset.truck);
    mover.propose(trip, {
      truck: trucks[trucks.indexOf(truck) + down] ?? truck,
      start: across ? onStep(start + across * STEP) : start,
    });
    mover.ghost.reveal();
  }

  // Ahead of the chart's own use of the arrows.
  frame.addEventListener("keydown", onKey, { capture: true });
}

export function moveByDragging({ frame, overlay }, mover, latest) {
  let drag = null;

  function instantAt(x) {
    const { start, end } = latest();
    const { left, width } = overlay.getBoundingClientRect();
    return start + ((x - left) / width) * (end - start);
  }

  function truckAt(y) {
    const rows = rowsOf(frame);
    return (rows.find((row) => y < row.getBoundingClientRect().bottom) ?? rows.at(-1)).dataset
      .truck;
  }

  /** Each frame, so that the chart goes on scrolling while the pointer rests at its edge. */
  function follow() {
    if (!drag) return;
    const day = latest();
    const trip = day.trips.get(drag.trip);
    if (!trip || mover.trip !== trip.id || !rowsOf(frame).length) return;
    const { left, right, top, bottom } = frame.getBoundingClientRect();
    const head = frame.querySelector(".row-head").getBoundingClientRect();
    frame.scrollBy(pull(drag.x, left + head.width, right), pull(drag.y, top + head.height, bottom));
    const shift = instantAt(drag.x) - drag.grabbed;
    const keepsTime = Math.abs(shift) < instantAt(STRAY_PIXELS) - instantAt(0);
    const start = Math.max(day.start, Math.min(day.end - STEP, onStep(drag.start + shift)));
    mover.propose(trip, { truck: truckAt(drag.y), start: keepsTime ? trip.load_start : start });
    requestAnimationFrame(follow);
  }

  frame.addEventListener("pointerdown", ({ target, button, clientX: x, clientY: y }) => {
    const trip = button === 0 && movableAt(target, latest());
    drag = trip ? { trip: trip.id, start: trip.load_start, grabbed: instantAt(x), x, y } : null;
  });

  frame.addEventListener("pointermove", ({ pointerId, buttons, clientX: x, clientY: y }) => {
    // The button was let go outside the chart.
    if (!buttons && !drag?.hasBegun) drag = null;
    const trip = drag && latest().trips.get(drag.trip);
    if (!trip || (!drag.hasBegun && Math.hypot(x - drag.x, y - drag.y) < STRAY_PIXELS)) return;
    Object.assign(drag, { x, y });
    if (drag.hasBegun) return;
    drag.hasBegun = true;
    frame.setPointerCapture(pointerId);
    frame.classList.add("dragging");
    mover.propose(trip);
    follow();
  });

  function end({ type }) {
    if (drag?.hasBegun) {
      follow();
      const trip = latest().trips.get(drag.trip);
      const place = trip && mover.placeOf(trip);
      const isBack = !trip || (place.truck === trip.truck.id && place.start === trip.load_start);
      if (isBack || type === "pointercancel") mover.cancel();
    }
    drag = null;
    frame.classList.remove("dragging");
  }

  frame.addEventListener("pointerup", end);
  frame.addEventListener("pointercancel", end);
}

function pull(position, low, high) {
  if (position < low) return -SCROLL_PIXELS;
  return position > high - EDGE_PIXELS ? SCROLL_PIXELS : 0;
}
