// Gives labels to as many marks as have room, the highest rank first, so that none covers another.

/** These are those of `.map-label` and `.map-tally` in map-marks.css. */
const FONT = "600 11px Inter, system-ui, sans-serif";
const HEIGHT = 14;
const WIDEST = 150;
const GAP = 11;
const TALLY = { x: 2, y: -21, width: 16 };
/** Half the side of a symbol, and the clear space around a label. */
const REACH = 6;
const AIR = 2;
/** Along the foot of the map, for the scale and the credits. */
const FOOT = 22;
const CROWD = 24;

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text) {
  ruler.font = FONT;
  return Math.min(WIDEST, ruler.measureText(text).width);
}

const box = (x, y, width, height) => ({ left: x, top: y, right: x + width, bottom: y + height });

const SIDES = {
  right: ({ x, y }, width) => box(x + GAP, y - HEIGHT / 2, width, HEIGHT),
  left: ({ x, y }, width) => box(x - GAP - width, y - HEIGHT / 2, width, HEIGHT),
  above: ({ x, y }, width) => box(x - width / 2, y - GAP - HEIGHT, width, HEIGHT),
  below: ({ x, y }, width) => box(x - width / 2, y + GAP, width, HEIGHT),
};

const meets = (a, b) =>
  a.left < b.right + AIR && b.left < a.right + AIR && a.top < b.bottom && b.top < a.bottom;

/** Whether many of the symbols in sight cover others, so that they had better be small. */
export function isCrowded(symbols) {
  const covered = symbols.filter((a) => symbols.some((b) => a !== b && meets(a, b)));
  return covered.length > CROWD;
}

/**
 * `drawn` are those of `Marks`. A mark that `needsLabel` may write over other symbols. Gives the
 * room that is then taken, for a later call to keep clear of.
 */
export function placeLabels(map, drawn, taken = { symbols: [], labels: [] }) {
  const size = map.getSize();
  const isInSight = ({ left, top, right, bottom }) =>
    left >= 0 && top >= 0 && right <= size.x && bottom <= size.y - FOOT;
  const spots = drawn
    .map((each) => ({
      ...each,
      spot: map.latLngToContainerPoint(each.mark.at).add(each.mark.shift),
    }))
    .sort((a, b) => b.mark.rank - a.mark.rank);
  const symbols = spots
    .map(({ spot: { x, y } }) => box(x - REACH, y - REACH, 2 * REACH, 2 * REACH))
    .filter(isInSight)
    .concat(taken.symbols);
  const tallies = spots
    .filter(({ mark }) => mark.hasTally)
    .map(({ spot: { x, y } }) => box(x + TALLY.x, y + TALLY.y, TALLY.width, HEIGHT));
  const labels = [...taken.labels, ...tallies];
  const isClearOf = (others, { room }) => !others.some((other) => meets(room, other));

  for (const { mark, label, spot } of spots) {
    const free = mark.names
      .flatMap((name) => {
        const width = widthOf(name);
        return Object.entries(SIDES).map(([side, at]) => ({ name, side, room: at(spot, width) }));
      })
      .filter((each) => isInSight(each.room) && isClearOf(labels, each));
    const best = free.find((each) => isClearOf(symbols, each)) ?? (mark.needsLabel && free[0]);
    label.hidden = !best;
    if (!best) continue;
    if (label.textContent !== best.name) label.textContent = best.name;
    label.dataset.side = best.side;
    labels.push(best.room);
  }
  return { symbols, labels };
}
