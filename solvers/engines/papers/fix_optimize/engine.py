"""Kinable, Wauters and Vanden Berghe's fix and optimize (2014, section 4.2).

It goes on from the plan that it is given. Without one it builds on the empty plan, and then goes on
from that or from the plan of `best_fit`, whichever is better. An iteration is one subproblem.
"""

from __future__ import annotations

from solvers.engines.papers.mip.fix_and_optimize import FixAndOptimize
from solvers.engines.registry import engines
from solvers.run import Run

BUILDING_SHARE = 0.15
"""The most of the time for each of the two first plans, so that most is left to improve one."""


def warm_up() -> None:
    engines()["best_fit"].warm_up()


def run(run: Run) -> None:
    heuristic, seconds = FixAndOptimize(run), BUILDING_SHARE * run.stop.remaining
    if not run.incumbent.best.trips:
        heuristic.build(run.stop.within(seconds))
        engines()["best_fit"].run(run.phase(seconds))
    heuristic.improve(run.stop)
