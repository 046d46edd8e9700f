"""Why an order was not served."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.checker import Verdict
from solvers.checker.findings import amount, money
from solvers.misfits import full_load, lead_time, misfits
from solvers.obstacles import Reason, obstacle
from solvers.problem import NO_LIMIT, Problem

__all__ = ["Explainer", "Reason", "obstacle"]

_SLACK = 1e-3
"""For the rounding error in a price."""
_NEXT_TO_NOTHING = 1e-6
"""A truck keeps this share of its price, so that some weight is left above 0."""


class _Price(NamedTuple):
    """What serving an order on an otherwise empty day would cost."""

    running: float
    """Its driving and waiting."""
    with_trucks: float


class Explainer:
    """Gives reasons for one problem's plans, and remembers what it learns of each order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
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
        }
        self._examine([index for index in lacking if index not in self._impossible])
        optional = (index for index in lacking if index not in problem.committed)
        possible = [(index, lacking[index]) for index in optional if not self._impossible[index]]
        self._price([rest for rest in possible if rest not in self._prices])
        crowd = _Crowd(problem, verdict)
        return {
            index: self._impossible[index]
            or self._not_worth(index, missing, crowd)
            or crowd.reason(index)
            for index, missing in lacking.items()
        }

    def _examine(self, indices: list[int]) -> None:
        self._impossible |= {index: obstacle(self._problem, index) for index in indices}
        if unclear := [index for index in indices if self._impossible[index] is None]:
            found = misfits(_on_an_empty_day(self._problem, unclear))
            self._impossible |= {unclear[position]: reason for position, reason in found.items()}

    def _price(self, rests: list[tuple[int, int]]) -> None:
        costs = self._problem.costs
        if not rests or not (costs.site_wait or costs.truck_wait or costs.travel or costs.truck):
            return
        # Imported here, since a process that explains nothing need not load Numba.
        from solvers.kernels.timetable.alone import costs_alone

        day = self._problem.with_orders([index for index, _ in rests])
        orders = (replace(o, volume=rest) for o, (_, rest) in zip(day.orders, rests, strict=True))
        day = replace(day, orders=tuple(orders))
        with_trucks = costs_alone(day, costs)
        running = costs_alone(day, replace(costs, truck=_NEXT_TO_NOTHING * costs.truck))
        self._prices |= zip(rests, map(_Price, running, with_trucks), strict=True)

    def _not_worth(self, index: int, missing: int, crowd: _Crowd) -> Reason | None:
        order, costs = self._problem.orders[index], self._problem.costs
        penalty = order.priority * (costs.unserved_order + costs.unserved_volume * missing / 1000)
        price = self._prices.get((index, missing), _Price(0.0, 0.0))
        # Where every truck is paid for already, their price is not what keeps the order out.
        cost = price.with_trucks if crowd.has_spare_truck(index) else price.running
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
    orders = dict(zip(indices, alone.orders, strict=True))
    for lock in problem.locks:
        if order := orders.get(lock.trip.order):
            orders[lock.trip.order] = replace(
                order,
                volume=order.volume - lock.trip.volume,
                latest_start=NO_LIMIT,
                finish_by=NO_LIMIT,
                max_gap=7 * 24 * 3600,
            )
    return replace(alone, orders=tuple(orders.values()))


class _Crowd:
    """What the plan's trucks are doing when an order wants them."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self._problem = problem
        trips = [
            (d.trip.truck, d.trip.load_start, d.return_at) for d in verdict.timeline.deliveries
        ]
        self._truck, self._leaves, self._returns = np.array(trips, int).reshape(-1, 3).T
        tours = zip(problem.trucks, verdict.timeline.by_truck, strict=True)
        self._unused = [truck for truck, tour in tours if not tour]

    def has_spare_truck(self, index: int) -> bool:
        return any(map(self._problem.orders[index].admits, self._unused))

    def reason(self, index: int) -> Reason:
        problem, order = self._problem, self._problem.orders[index]
        suits = np.array([order.admits(truck) for truck in problem.trucks])
        volume, pouring = full_load(order, [problem.trucks[t] for t in np.flatnonzero(suits)])
        loading = max(problem.now, order.start - lead_time(problem, index, volume))
        poured = max(order.start, loading) + order.next_due(0, pouring) * -(-order.volume // volume)
        away = suits[self._truck] & (self._leaves < poured) & (self._returns > loading)
        busy = len(np.unique(self._truck[away]))
        return Reason(
            "crowded_out",
            f"Order {order.id} could be served alone, but no cheaper plan was found that holds all "
            f"{amount(order.volume)} of it. When it is wanted, the plan has trips for {busy} of "
            f"the trucks that it can have ({suits.sum()}).",
        )
