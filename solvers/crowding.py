"""Why an order that could be served alone has no room in a plan."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.checker import Verdict
from solvers.checker.findings import amount
from solvers.derived.fleets import fleets
from solvers.derived.loads import fewest_loads, largest_load
from solvers.derived.times import shortest_lead
from solvers.obstacles import Reason
from solvers.problem import NO_LIMIT, Problem
from solvers.pump_tours import pumps_for
from solvers.sizing_advice import further_plant


class Crowding:
    """What the plan's trucks and pumps are doing when an order wants them."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self._problem = problem
        trips = [
            (d.trip.truck, d.trip.load_start, d.return_at) for d in verdict.timeline.deliveries
        ]
        self._truck, self._leaves, self._returns = np.array(trips, int).reshape(-1, 3).T
        self._first_load = int(self._leaves.min(initial=NO_LIMIT))
        self._last_return = int(self._returns.max(initial=-NO_LIMIT))
        self._limits = {
            "max_shift_minutes": min((t.rules.max_shift for t in problem.trucks), default=NO_LIMIT),
            "break_after_minutes": min(
                (t.rules.break_after for t in problem.trucks), default=NO_LIMIT
            ),
        }
        self._pump_tours = verdict.pump_tours
        self._unused = np.array([not tour for tour in verdict.timeline.by_truck], np.bool_)

    def has_spare_truck(self, index: int) -> bool:
        return bool((fleets(self._problem)[index].admitted & self._unused).any())

    def reason(self, index: int) -> Reason:
        """For an order that has no obstacle."""
        problem, order = self._problem, self._problem.orders[index]
        suits, load = fleets(problem)[index].admitted, largest_load(problem, index)
        assert load is not None
        loading = max(problem.now, order.start - shortest_lead(problem, index, load.volume))
        pouring = order.next_due(0, load.pour_seconds) * fewest_loads(problem)[index]
        poured = max(order.start, loading) + pouring
        away = suits[self._truck] & (self._leaves < poured) & (self._returns > loading)
        busy = len(np.unique(self._truck[away]))
        return Reason(
            "crowded_out",
            f"Order {order.id} could be served alone, but no cheaper plan was found that holds all "
            f"{amount(order.volume)} of it. When it is wanted, the plan has trips for {busy} of "
            f"the trucks that it can have ({suits.sum()})."
            + "".join(f" {note}" for note in self._notes(index, loading, poured)),
        )

    def _notes(self, index: int, start: int, end: int) -> Iterator[str]:
        """The other rules that narrow its room between those times."""
        problem, order = self._problem, self._problem.orders[index]
        if index in problem.pumped and index not in problem.begun:
            pumps = pumps_for(problem, problem.pumped[index])
            tours = (tour for tour in self._pump_tours if tour.pump in pumps)
            busy = sum(any(s.sets_out < end and s.leave > start for s in t.stops) for t in tours)
            yield f"It has jobs then for {busy} of the pumps that it can have ({len(pumps)})."
        if order.after is not None:
            yield f"It must go on from order {problem.orders[order.after].id} with no cold joint."
        if order.will_call:
            yield "As a will-call it gives way to firm orders."
        day = max(end, self._last_return) - min(start, self._first_load)
        if binding := [name for name, limit in self._limits.items() if limit <= day]:
            yield f"The drivers' {' and '.join(binding)} may keep trucks from it."
        if advice := further_plant(problem, index):
            yield advice
