"""Why an order was not served."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.checker import Verdict
from solvers.checker.findings import amount, money
from solvers.cost import firm_weight, shortfall_cost
from solvers.derived.fleets import fleets
from solvers.derived.loads import fewest_loads, largest_load, outstanding
from solvers.derived.times import shortest_lead
from solvers.features import features_of
from solvers.misfits import FITTED_WOULD_SERVE, misfits, served_if_fitted
from solvers.obstacles import Reason, follows_unserved, obstacle
from solvers.problem import NO_LIMIT, Problem
from solvers.pump_tours import pumps_for

__all__ = ["Explainer", "Reason", "obstacle"]

_MAY_BE_FOR_SIZE = ("too_far_for_age", "cannot_fit_alone")
_PRICED = {"work_rules", "truck_costs", "safety_margin", "plant_costs"}
_SLACK = 1e-3
"""For the rounding error in a price."""
_NEXT_TO_NOTHING = 1e-6
"""A truck keeps this share of its price, so that some weight is left above 0."""


class _Price(NamedTuple):
    """What serving an order on an otherwise empty day would cost."""

    running: float
    """On trucks whose price and guarantee are paid already."""
    with_trucks: float


class Explainer:
    """Gives reasons for one problem's plans, and remembers what it learns of each order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._firm_weight = firm_weight(problem)
        self._impossible: dict[int, Reason | None] = {}
        self._prices: dict[tuple[int, int], _Price] = {}
        """By order and the volume that it lacks."""

    def reasons(self, verdict: Verdict) -> dict[int, Reason]:
        """A reason for each order, by index, that the plan does not serve whole."""
        problem = self._problem
        lacking = {
            index: missing
            for index, pours in enumerate(verdict.timeline.by_order)
            if (missing := problem.orders[index].volume - sum(d.trip.volume for d in pours)) > 0
            and not problem.orders[index].withdrawn
        }
        self._examine([index for index in lacking if index not in self._impossible])
        optional = (index for index in lacking if index not in problem.committed)
        possible = [(index, lacking[index]) for index in optional if not self._impossible[index]]
        self._price([rest for rest in possible if rest not in self._prices])
        fleet = _FleetUse(problem, verdict)
        return {
            index: self._impossible[index]
            or follows_unserved(problem, index, verdict.timeline)
            or self._not_worth(index, missing, fleet)
            or fleet.reason(index)
            for index, missing in lacking.items()
        }

    def _examine(self, indices: list[int]) -> None:
        self._impossible |= {index: obstacle(self._problem, index) for index in indices}
        if unclear := [index for index in indices if self._impossible[index] is None]:
            # The rest of a begun pour is fitted, which an empty day would not know.
            for begun in (False, True):
                if some := [index for index in unclear if (index in self._problem.begun) == begun]:
                    found = misfits(_on_an_empty_day(self._problem, some))
                    self._impossible |= {some[n]: reason for n, reason in found.items()}
        by_size = [
            index
            for index in indices
            if (reason := self._impossible[index]) and reason.code in _MAY_BE_FOR_SIZE
        ]
        for index in served_if_fitted(self._problem, by_size):
            if reason := self._impossible[index]:
                message = f"{reason.message} {FITTED_WOULD_SERVE}"
                self._impossible[index] = replace(reason, message=message)

    def _price(self, rests: list[tuple[int, int]]) -> None:
        costs = self._problem.costs
        running = costs.site_wait or costs.truck_wait or costs.travel or costs.truck
        if not rests or not (running or features_of(self._problem) & _PRICED):
            return
        # Imported here, since a process that explains nothing need not load Numba.
        from solvers.kernels.timetable.alone import costs_alone

        day = self._problem.with_orders([index for index, _ in rests])
        orders = (replace(o, volume=rest) for o, (_, rest) in zip(day.orders, rests, strict=True))
        day = replace(day, orders=tuple(orders))
        with_trucks = costs_alone(day, costs)
        paid_for = (
            replace(t, cost=None, work_rules=t.work_rules and replace(t.work_rules, guarantee=0))
            for t in day.trucks
        )
        without = costs_alone(
            replace(day, trucks=tuple(paid_for)),
            replace(costs, truck=_NEXT_TO_NOTHING * costs.truck),
        )
        self._prices |= zip(rests, map(_Price, without, with_trucks), strict=True)

    def _not_worth(self, index: int, missing: int, fleet: _FleetUse) -> Reason | None:
        order, costs = self._problem.orders[index], self._problem.costs
        penalty = shortfall_cost(costs, order, missing) * (
            1 if order.will_call else self._firm_weight
        )
        price = self._prices.get((index, missing), _Price(0.0, 0.0))
        # Where every truck is paid for already, their price is not what keeps the order out.
        cost = price.with_trucks if fleet.has_spare_truck(index) else price.running
        if not (penalty - _SLACK <= cost < math.inf):
            return None
        what = "" if missing == order.volume else f"the last {amount(missing)} of "
        return Reason(
            "not_worth_serving",
            f"Serving {what}order {order.id} would cost about {money(cost)}, and leaving it costs "
            f"{money(penalty)}. Raise its priority to have it served.",
        )


def _on_an_empty_day(problem: Problem, indices: list[int]) -> Problem:
    """Of an order that has begun, only the rest counts, and it may come at any time."""
    alone = problem.with_orders(indices)
    orders = (
        replace(
            order,
            volume=outstanding(problem)[index],
            latest_start=NO_LIMIT,
            finish_by=NO_LIMIT,
            max_gap=7 * 24 * 3600,
            pump_reach=0,
            pump=None,
        )
        if index in problem.begun
        else order
        for index, order in zip(indices, alone.orders, strict=True)
    )
    return replace(alone, orders=tuple(orders), fitted=problem.is_fitted(indices[0]))


class _FleetUse:
    """What the plan's trucks are doing when an order wants them."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self._problem = problem
        trips = [
            (d.trip.truck, d.trip.load_start, d.return_at) for d in verdict.timeline.deliveries
        ]
        self._truck, self._leaves, self._returns = np.array(trips, int).reshape(-1, 3).T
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
            pumps = pumps_for(problem, problem.pumped[index])[0]
            tours = (tour for tour in self._pump_tours if tour.pump in pumps)
            busy = sum(any(s.sets_out < end and s.leave > start for s in t.stops) for t in tours)
            yield f"It has jobs then for {busy} of the pumps that it can have ({len(pumps)})."
        if order.after is not None:
            yield f"It must go on from order {problem.orders[order.after].id} with no cold joint."
        if order.will_call:
            yield "As a will-call it gives way to firm orders."
        limits = {
            "max_shift_minutes": min(truck.rules.max_shift for truck in problem.trucks),
            "break_after_minutes": min(truck.rules.break_after for truck in problem.trucks),
        }
        if binding := [
            name for name, limit in limits.items() if limit <= self._longest_day(start, end)
        ]:
            yield f"The drivers' {' and '.join(binding)} may keep the others from it."

    def _longest_day(self, start: int, end: int) -> int:
        """Of a driver who would work from the plan's first loading to that time, or on from it."""
        return int(
            max(end, self._returns.max(initial=end)) - min(start, self._leaves.min(initial=start))
        )
