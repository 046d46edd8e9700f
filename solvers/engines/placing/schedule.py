"""The plan that an engine builds, and its way to the incumbent."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from solvers.engines.placing.orders import place_load, place_orders
from solvers.engines.placing.tables import tabulate
from solvers.plan import Trip
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.run import Run

Ordering = NDArray[np.int64]

ORDERS_BETWEEN_STOP_CHECKS = 128
OFFER_SHARE = 0.1
"""The share of the time that may go into checking plans which are soon bettered."""


class Schedule:
    """Built either from orderings of whole orders, or load by load and then by `add_orders`."""

    def __init__(self, problem: Problem, beta: float = 1.0) -> None:
        self.problem = problem
        self._day = tabulate(problem, beta)
        self._fields = self._day.trips[list(Trip._fields)]
        self._costs = self._day.steps["cost"]

    def promising(self, ordering: Ordering, count: int, cutoff: float) -> bool:
        """Place the first `count` orders, and say if a plan that begins so can beat `cutoff`."""
        return place_orders(self._day, ordering, count, cutoff)

    def cost_of(self, ordering: Ordering, cutoff: float = math.inf) -> float:
        """Place all the orders. The cost is infinite if it is seen not to be under `cutoff`."""
        if place_orders(self._day, ordering, len(ordering), cutoff):
            return float(self._costs[len(ordering)])
        return math.inf

    def place_load(self, kept: int, order: int, wanted: int, early: int) -> Trip | None:
        """Keep the first `kept` trips and add the order's next load, if it can be in time."""
        if place_load(self._day, kept, order, wanted, early):
            return Trip(*self._fields[kept].item())
        return None

    def add_orders(self, kept: int, orders: Ordering) -> None:
        """Keep the first `kept` trips and add whole orders that have none."""
        self._day.state["steps"], self._day.steps["trips"][0] = 0, kept
        place_orders(self._day, orders, len(orders), math.inf)

    def trips(self) -> list[Trip]:
        return [Trip(*row) for row in self._fields[: self._day.state["trips"][0]].tolist()]


class BestOrdering:
    """The best ordering of a run so far. Checking a plan takes far longer than building one, so
    better plans are offered at intervals, and the last of them by `offer`."""

    def __init__(self, run: Run, schedule: Schedule, ordering: Ordering) -> None:
        self._run, self._schedule = run, schedule
        self.ordering, self.cost = ordering, math.inf
        self.tried = 1
        self._next_offer = 0.0
        self._waiting: list[Trip] = []
        for count in range(ORDERS_BETWEEN_STOP_CHECKS, len(ordering), ORDERS_BETWEEN_STOP_CHECKS):
            schedule.promising(ordering, count, math.inf)
            if run.stop.reached():
                run.incumbent.offer(schedule.trips())
                return
        self._keep(ordering, schedule.cost_of(ordering))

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


def warm_up() -> None:
    nowhere = np.zeros((1, 1), np.int64)
    roads = Roads(nowhere, nowhere, nowhere)
    schedule = Schedule(Problem((Plant("P"),), (Truck("T", 1),), (Order("O", 1, 0),), roads))
    schedule.cost_of(np.zeros(1, np.int64))
    schedule.place_load(0, 0, 0, 0)
