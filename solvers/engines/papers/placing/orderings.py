"""What the searches over orderings share: their moves, and the best ordering so far."""

from __future__ import annotations

from solvers.engines.papers.placing.schedule import Ordering, Schedule
from solvers.plan import Trip
from solvers.run import Run

OFFER_SHARE = 0.1
"""The share of the time that may go into checking plans which are soon bettered."""


class BestOrdering:
    """Checking a plan can take far longer than building one, so better plans are offered to the
    incumbent at intervals. The engine calls `offer` once more at its end."""

    def __init__(self, run: Run, schedule: Schedule, ordering: Ordering) -> None:
        self._run, self._schedule = run, schedule
        self.tried = 1
        self._waiting: list[Trip] = []
        self._next_offer = 0.0
        self._keep(ordering, schedule.cost_of(ordering))
        schedule.grace = 0.0

    @property
    def to_beat(self) -> float:
        """The cost less what rounding could take off it."""
        return self.cost * (1 - 1e-12) - 1e-6

    def done(self) -> bool:
        if self._waiting and self._run.stop.elapsed >= self._next_offer:
            self.offer()
        return self.to_beat < 0 or self._run.stop.reached(self.tried)

    def consider(self, ordering: Ordering, cutoff: float) -> float:
        """Try an ordering, keep it if it is the best, and return what `Schedule.cost_of` does."""
        self.tried += 1
        cost = self._schedule.cost_of(ordering, cutoff)
        if cost < self.to_beat:
            self._keep(ordering, cost)
        return cost

    def offer(self) -> None:
        if self._waiting:
            began = self._run.stop.elapsed
            self._run.incumbent.offer(self._waiting)
            self._waiting = []
            self._next_offer = began + (self._run.stop.elapsed - began) / OFFER_SHARE

    def _keep(self, ordering: Ordering, cost: float) -> None:
        self.ordering, self.cost = ordering.copy(), cost
        self._waiting = self._schedule.trips()


def shifted(ordering: Ordering, origin: int, target: int) -> Ordering:
    moved = ordering.copy()
    if origin < target:
        moved[origin:target] = ordering[origin + 1 : target + 1]
    else:
        moved[target + 1 : origin + 1] = ordering[target:origin]
    moved[target] = ordering[origin]
    return moved


def swapped(ordering: Ordering, one: int, other: int) -> Ordering:
    moved = ordering.copy()
    moved[one], moved[other] = ordering[other], ordering[one]
    return moved
