// Keeps the line at now where a dispatcher can see it.

import { button } from "../lib/widgets.js";

/** The chart moves on when the line has come so far across it. */
const FAR_ACROSS = 0.7;

/** Call `follow` at each new plan and each new minute. `latest()` gives the joined day. */
export function nowKeeper(gantt, latest) {
  const { frame, overlay } = gantt.surfaces;
  const control = button("Now", goToNow, { look: "quiet" });
  gantt.zoomControls.prepend(control);
  let before = null;

  function goToNow() {
    gantt.closeIn();
    gantt.scrollTo(latest().now);
  }

  function isFarAcross(instant) {
    const { start, end } = latest();
    const [hours, sight] = [overlay, frame].map((each) => each.getBoundingClientRect());
    const x = hours.left + (hours.width * (instant - start)) / (end - start);
    return x > sight.left + FAR_ACROSS * sight.width;
  }

  /** It leaves the chart alone under a hand, and where the dispatcher has scrolled to the past. */
  function follow() {
    const { start, now, end } = latest();
    gantt.drawNow();
    control.hidden = !(start < now && now < end);
    if (control.hidden || !frame.isConnected || frame.matches(".dragging")) return;
    if (before === null) goToNow();
    else if (isFarAcross(now) && !isFarAcross(before)) {
      if (frame.matches(":hover")) return;
      gantt.scrollTo(now);
    }
    before = now;
  }

  return { follow };
}
