"""Masoud and Belkasim's greedy walk through the graph of trips (Algorithm 1).

A vertex is a load, labelled with its order, and the walk is the sequence of loadings. By their
eq. 15 the edge to an order's next load costs U, its unloading time, just after the order is
visited, and falls by the loading time with each other visit; an order not yet visited costs 0.
That is the time from the latest loading to the one the order needs next, which is how it is
reckoned here. There is one pass, and no randomness.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.derived.loads import full_load
from solvers.derived.times import lead_time
from solvers.engines.papers.placing.dispatch import Call, Dispatch
from solvers.engines.papers.placing.ranking import truck_rank
from solvers.engines.papers.placing.schedule import Schedule, warm_up
from solvers.plan import Trip
from solvers.problem import Problem
from solvers.run import Run

__all__ = ["run", "warm_up"]


def run(run: Run) -> None:
    Dispatch(run, Schedule(run.problem, run.stop), CheapestEdge(run.problem)).offer_plan()


class CheapestEdge:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._usual_truck = min(problem.trucks, key=truck_rank)
        self._visited = np.zeros(len(problem.orders), np.bool_)

    def call(self, order: int, poured: list[Trip]) -> Call:
        self._visited[order] = bool(poured)
        if not poured:
            return Call(self._first_loading(order))
        wanted, last = self._problem.orders[order], poured[-1]
        unloading = wanted.pour_time(last.volume, self._problem.trucks[last.truck])
        return Call(last.load_start + wanted.next_due(0, unloading))

    def choose(self, load_at: NDArray[np.float64], placed: list[Trip]) -> int:
        if not placed:
            return int(load_at.argmin())
        edges = load_at - placed[-1].load_start
        edges = np.where(self._visited, edges, np.maximum(edges, 0))
        cheapest = np.flatnonzero(edges == edges.min())
        return int(cheapest[load_at[cheapest].argmin()])

    def _first_loading(self, index: int) -> int:
        """When its nearest plant should begin on it. In the paper all are wanted at opening."""
        problem, order = self._problem, self._problem.orders[index]
        if not problem.suppliers[index]:
            return order.start
        nearest = problem.suppliers[index][0]
        lead = lead_time(problem, nearest, index, full_load(order, self._usual_truck).volume)
        return max(problem.plants[nearest].opens, order.start - lead)
