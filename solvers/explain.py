"""Why an order was not served."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from solvers.checker import Verdict
from solvers.checker.findings import amount, money
from solvers.cost import firm_weight, shortfall_cost
from solvers.crowding import Crowding
from solvers.derived.loads import outstanding
from solvers.features import features_of
from solvers.misfits import misfits
from solvers.obstacles import Reason, follows_unserved, obstacle
from solvers.problem import NO_LIMIT, Problem
from solvers.sizing_advice import with_advice

__all__ = ["Explainer", "Reason", "obstacle"]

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
        fleet = Crowding(problem, verdict)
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
        found = {index: reason for index in indices if (reason := self._impossible[index])}
        self._impossible |= with_advice(self._problem, found)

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

    def _not_worth(self, index: int, missing: int, fleet: Crowding) -> Reason | None:
        order, costs = self._problem.orders[index], self._problem.costs
        weight = 1 if order.will_call else self._firm_weight
        penalty = weight * shortfall_cost(costs, order, missing)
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
