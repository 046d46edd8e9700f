"""Finds when one more order could be poured, with every planned trip held as it is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from solvers.derived.loads import load_room
from solvers.kernels.records import NONE
from solvers.kernels.timetable.anneal import ADOPT, FIT, advance
from solvers.kernels.timetable.build import Layout
from solvers.kernels.timetable.fit import PROMPT
from solvers.kernels.timetable.state import new_search, trips_in
from solvers.plan import Lock, PumpJob, Trip
from solvers.problem import Problem
from solvers.timeline import Delivery, Timeline

ATTEMPTS = 6
"""At one start. Each draws other weights, so they differ in the sizes of truck that they favour."""

TIE_BREAK = 1e-3
"""The weight that a cost has where the objective ignores it, so that offers stay sensible."""


class Fitter:
    def __init__(
        self,
        problem: Problem,
        timeline: Timeline,
        index: int,
        work: int,
        pump_jobs: Sequence[PumpJob] = (),
    ) -> None:
        """The order has no trip in the timeline. `work` is the insertions that may be tried."""
        orders = list(problem.orders)
        for job in pump_jobs:
            orders[job.order] = replace(orders[job.order], pump=job.pump)
        order = replace(orders[index], allow_partial=False, promised=False, plus_volume=0)
        orders[index] = order
        weights = ("site_wait", "truck_wait", "travel")
        costs = {name: max(getattr(problem.costs, name), TIE_BREAK) for name in weights}
        layout = Layout(
            replace(
                problem,
                orders=tuple(orders),
                costs=replace(problem.costs, **costs),
                locks=tuple(map(_held, timeline.deliveries)),
            )
        )
        # The held trips make its leader seem begun, which would excuse a cold joint.
        layout.orders["committed"][index], layout.orders["may_lack"][index] = False, order.volume
        self._search, self._index = new_search(layout, seed=0, thread=0), index
        advance(self._search, ADOPT, 0, layout.slots, 0.0)
        self._wait_weight = float(layout.orders["wait_weight"][index])
        self.pumps: dict[tuple[Trip, ...], int] = {}
        """By the trips of each fit, its pump, if it needs one."""
        self._attempts = ATTEMPTS + (len(problem.suppliers[index]) if order.single_plant else 0)
        self._work = work + 10 * self._attempts * load_room(problem)[index].usual

    @property
    def exhausted(self) -> bool:
        return bool(self._search.tally["work"] >= self._work)

    def fit(self, earliest: int, latest: int) -> list[Trip] | None:
        """The whole order, its first pour as soon as can be found between those times.

        A customer is told a whole minute, so it begins whole minutes after `earliest`.
        """
        start, trips = earliest, self._fit_at(earliest)
        while trips is None and start < latest and not self.exhausted:
            soonest = self._attempt(start + 1, latest, PROMPT)
            if soonest is None:
                return None
            start = soonest[0].pour_start + (earliest - soonest[0].pour_start) % 60
            trips = self._fit_at(start) if start <= latest else None
            if trips is None and soonest[0].pour_start == start:
                trips = soonest
        # Chaining may put the first pour off further than it must.
        while trips and start - 60 > earliest and (sooner := self._fit_at(start - 60)):
            start, trips = start - 60, sooner
        return trips

    def _fit_at(self, start: int) -> list[Trip] | None:
        """The cheapest trips, or failing that the promptest."""
        return self._attempt(start, start, 1.0) or self._attempt(start, start, PROMPT)

    def _attempt(self, start: int, latest_start: int, haste: float) -> list[Trip] | None:
        """`haste` is a factor on the cost of the site's wait."""
        order = self._search.orders[self._index]
        order["start"], order["latest_start"] = start, latest_start
        order["wait_weight"] = self._wait_weight * haste
        loads = advance(self._search, FIT, self._index, self._attempts, 0.0)
        first = order["first_slot"]
        trips = trips_in(self._search.best_trips[first : first + loads])
        if trips and order["stop"] != NONE:
            self.pumps[tuple(trips)] = int(self._search.best_pumps[order["stop"]])
        return trips or None


def _held(delivery: Delivery) -> Lock:
    times = delivery.load_end, delivery.arrive, delivery.pour_end, delivery.wash_end
    return delivery.lock or Lock("", delivery.trip, *times)
