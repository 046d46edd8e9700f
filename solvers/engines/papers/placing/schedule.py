"""The plan that an engine builds: what Python sees of the kernels."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solvers.engines.papers.placing.orders import PAUSED, PROMISING, place_load, place_orders
from solvers.engines.papers.placing.ranking import truck_rank
from solvers.engines.papers.placing.tables import tabulate
from solvers.plan import Trip
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.stop import Stop

Ordering = NDArray[np.int64]

EFFORT_BETWEEN_STOP_CHECKS = 1_000_000
GRACE_SECONDS = 0.5
"""A first plan may run this far over the time limit, as half of one is of little use."""


class Schedule:
    """Built either from orderings of whole orders, or load by load and then by `add_orders`."""

    def __init__(self, problem: Problem, stop: Stop | None = None, beta: float = 1.0) -> None:
        trucks = problem.trucks
        self._listed = sorted(range(len(trucks)), key=lambda index: truck_rank(trucks[index]))
        """For each of the kernels' trucks, its index in the problem."""
        ranked = replace(problem, trucks=tuple(trucks[index] for index in self._listed))
        self._day = day = tabulate(ranked, beta)
        self._stop = stop or Stop()
        self._fields = day.trips[list(Trip._fields)]
        self._costs, self._depth = day.steps["cost"], day.state["steps"]
        loads = -(-day.orders["volume"] // day.orders["largest_load"])
        self.effort = max(1, int(loads @ day.orders["suppliers"]) * len(day.trucks))
        """About how many pairings of a load, a plant and a truck go into a whole plan."""
        self._stride = max(1, len(day.orders) * EFFORT_BETWEEN_STOP_CHECKS // self.effort)
        self.grace = GRACE_SECONDS

    @property
    def halted(self) -> bool:
        """Whether to drop even a plan that is half built."""
        return self._stop.requested or self._stop.elapsed > self._stop.seconds + self.grace

    @property
    def depth(self) -> int:
        """How many orders `cost_of` placed before it had its answer."""
        return int(self._depth[0])

    def cost_of(self, ordering: Ordering, cutoff: float = math.inf) -> float:
        """Place the orders in turn. The cost is infinite if it is seen not to be under `cutoff`.

        So it is too if it is halted on the way, and the plan is then valid as far as it goes.
        """
        while (outcome := place_orders(self._day, ordering, cutoff, self._stride)) == PAUSED:
            if self.halted:
                return math.inf
        return float(self._costs[len(ordering)]) if outcome == PROMISING else math.inf

    def place_load(self, kept: int, order: int, wanted: int, early: int) -> Trip | None:
        """Keep the first `kept` trips and add the order's next load, if it can be in time."""
        if place_load(self._day, kept, order, wanted, early):
            return self._trip(*self._fields[kept].item())
        return None

    def add_orders(self, kept: int, orders: Ordering) -> None:
        """Keep the first `kept` trips and add whole orders that have none."""
        self._day.state["steps"], self._day.steps["trips"][0] = 0, kept
        self.cost_of(orders)

    def trips(self) -> list[Trip]:
        return [self._trip(*row) for row in self._fields[: self._day.state["trips"][0]].tolist()]

    def _trip(self, order: int, truck: int, *rest: int) -> Trip:
        return Trip(order, self._listed[truck], *rest)


def warm_up() -> None:
    nowhere = np.zeros((1, 1), np.int64)
    roads = Roads(nowhere, nowhere, nowhere)
    schedule = Schedule(Problem((Plant("P"),), (Truck("T", 1),), (Order("O", 1, 0),), roads))
    schedule.cost_of(np.zeros(1, np.int64))
    schedule.place_load(0, 0, 0, 0)
