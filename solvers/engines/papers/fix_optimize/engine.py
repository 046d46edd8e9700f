"""Kinable, Wauters and Vanden Berghe's fix and optimize (2014, section 4.2).

It goes on from the plan that it is given. Without one it builds on the empty plan, and then goes on
from that or from the plan of `best_fit`, whichever is better. An iteration is one order's turn.
"""

from __future__ import annotations

from solvers.engines.papers.mip.turns import Turns
from solvers.engines.registry import engines
from solvers.run import Run

BUILDING_SHARE = 0.15
"""The most of the time for each of the two first plans."""


def warm_up() -> None:
    engines()["best_fit"].warm_up()


def run(run: Run) -> None:
    turns, seconds = Turns(run), BUILDING_SHARE * run.stop.remaining
    if not run.incumbent.best.trips:
        turns.build(run.stop.within(seconds))
        engines()["best_fit"].run(run.phase(seconds))
    turns.improve(run.stop)
