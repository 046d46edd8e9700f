// The stages of a trip, as tickets report them.

/** In order. `time` is the trip's time at which it begins, and `action` is for a button. */
export const STAGES = [
  { status: "loading", name: "Loading", time: "load_start", action: "Start loading" },
  { status: "to_job", name: "To job", time: "load_end", action: "Left the plant" },
  { status: "on_job", name: "On job", time: "arrive", action: "Arrived on job" },
  { status: "pouring", name: "Pouring", time: "pour_start", action: "Start pouring" },
  { status: "washing", name: "Washing", time: "pour_end", action: "Finished pouring" },
  { status: "to_plant", name: "To plant", time: "wash_end", action: "Left the job" },
  { status: "at_plant", name: "At plant", time: "return_at", action: "Back at the plant" },
];

const NAMES = {
  planned: "Planned",
  lost: "Lost",
  ...Object.fromEntries(STAGES.map(({ status, name }) => [status, name])),
};

const LOOKS = {
  planned: { kind: "planned", tone: "plain" },
  at_plant: { kind: "done", tone: "good", symbol: "check" },
  lost: { kind: "lost", tone: "bad", symbol: "close" },
};

export const stageName = (status) => NAMES[status];

/** -1 for a trip that has not begun. */
export const rankOf = (stage) => STAGES.findIndex(({ status }) => status === stage);

/** The one of `STAGES` that the trip's next ticket reports; null if it is over or lost. */
export function nextStage(trip) {
  if (trip.status === "lost") return null;
  return STAGES[rankOf(trip.status) + 1] ?? null;
}

/** There is concrete in the drum. */
export const isLoaded = (trip) => ["loading", "to_job", "on_job", "pouring"].includes(trip.status);

export const isPoured = (trip) => ["washing", "to_plant", "at_plant"].includes(trip.status);

/**
 * How a trip stands: its `kind` (planned, running, overdue, done or lost), its stage's `name`, an
 * icon's `symbol`, a badge's `tone`, and all of it in `words`.
 */
export function standingOf(trip) {
  const name = stageName(trip.status);
  const next = nextStage(trip);
  if (trip.overdue_since && next) {
    const words = `${name}, “${next.name}” is overdue`;
    return { kind: "overdue", name, words, symbol: "alert", tone: "bad" };
  }
  return { name, words: name, ...(LOOKS[trip.status] ?? { kind: "running", tone: "info" }) };
}
