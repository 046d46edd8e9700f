// The chart is one stop for Tab. Within it, the arrow keys go from bar to bar.

const middle = (bar) => parseFloat(bar.style.left) + parseFloat(bar.style.width) / 2;

/** The bar that `key` leads to from `bar`, if any. */
export function barAfter(key, bar, chart) {
  const lane = bar.parentElement;
  switch (key) {
    case "ArrowLeft":
      return bar.previousElementSibling;
    case "ArrowRight":
      return bar.nextElementSibling;
    case "Home":
      return lane.firstElementChild;
    case "End":
      return lane.lastElementChild;
    case "ArrowUp":
    case "ArrowDown": {
      const lanes = [...chart.querySelectorAll(".lane")].filter((each) => each.firstChild);
      const next = lanes[lanes.indexOf(lane) + (key === "ArrowUp" ? -1 : 1)];
      const distance = (other) => Math.abs(middle(other) - middle(bar));
      return next && [...next.children].sort((a, b) => distance(a) - distance(b))[0];
    }
    default:
      return null;
  }
}
