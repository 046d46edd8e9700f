"""Zhang and Zeng's hybrid heuristic (2014, section 4).

Their customer is an order, an operation a load, a depot node a loading slot, and a vehicle flow a
truck's day. `timetable` fixes the times and `overlap` is its genetic search. Section 4.5 then
fills one truck after another; taking the loads in order of loading and giving each the first
truck that is back yields the same flows, and is what `placing.dispatch` does. An iteration is one
run of the whole heuristic, and the best plan of all runs is kept.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.engines.papers.hybrid_ga.timetable import draw_up, patterns
from solvers.engines.papers.placing.dispatch import Call, Dispatch
from solvers.engines.papers.placing.schedule import Schedule, warm_up
from solvers.plan import Trip
from solvers.problem import Problem
from solvers.run import Run

__all__ = ["run", "warm_up"]


def run(run: Run) -> None:
    problem = run.problem
    schedule, orders = Schedule(problem, run.stop), patterns(problem)
    draw = np.random.default_rng(run.seed % 2**64)

    def plan(reach: float) -> Dispatch:
        calls = draw_up(problem, orders, reach, draw, run.stop)
        return Dispatch(run, schedule, Timetabled(problem, calls))

    # The overlap takes no account of a site's wait, so where that costs, runs differ in how much
    # of each window they may use. The first uses none, and is the quickest.
    plan(0.0).offer_plan()
    schedule.grace, runs = 0.0, 1
    while not (run.stop.reached(runs) or run.incumbent.proven):
        plan(draw.random() ** 2 if problem.costs.site_wait else 1.0).offer_plan()
        runs += 1


class Timetabled:
    """Follows the timetable, in order of loading, as far as the real trucks allow."""

    def __init__(self, problem: Problem, calls: list[list[Call]]) -> None:
        self._problem, self._calls = problem, calls

    def call(self, order: int, poured: list[Trip]) -> Call:
        calls, wanted = self._calls[order], self._problem.orders[order]
        if not poured:
            return calls[0] if calls else Call(wanted.start)
        last = poured[-1]
        unloading = wanted.pour_time(last.volume, self._problem.trucks[last.truck])
        due = wanted.next_due(last.pour_start, last.pour_start + unloading)
        if len(poured) >= len(calls):
            return Call(last.load_start + due - last.pour_start)
        # A truck of another size, or a late one, moves the window that the timetable assumed.
        call = calls[len(poured)]
        deadline = wanted.next_deadline(last.pour_start, last.pour_start + unloading)
        pour = max(due, min(call.pour_at, deadline))
        return Call(call.load_at + pour - call.pour_at, pour, call.early)

    def choose(self, load_at: NDArray[np.float64], placed: list[Trip]) -> int:
        return int(load_at.argmin())
