"""Runs CP-SAT on the whole day where that fits, and on windows of it where it does not."""

from __future__ import annotations

import math

from solvers.engines.cp_sat.outline import Outline, TooLarge
from solvers.engines.cp_sat.scope import whole_day
from solvers.engines.cp_sat.solver import Listener, solve_outline
from solvers.engines.cp_sat.windows import improve_by_windows
from solvers.engines.registry import engines
from solvers.run import Run

MOST_CHOICES = 5000
"""Loads × pools × plants in the largest model of a whole day."""

SEARCH_SHARE, SEARCH_SECONDS = 0.2, 1.0
"""The starting plan gets this share of the time, up to so many seconds."""

WORK_PER_ITERATION = 1e-4
"""CP-SAT's deterministic seconds for each of a stop rule's iterations."""


def warm_up() -> None:
    engines()["search"].warm_up()


def run(run: Run) -> None:
    seconds = min(SEARCH_SHARE * run.stop.remaining, SEARCH_SECONDS)
    engines()["search"].run(run.phase(seconds if run.stop.iterations is None else math.inf))
    run_alone(run)


def run_alone(run: Run) -> None:
    """Go on from the run's best plan, which may be the empty one, with no help from the search."""
    if outline := outline_of(run, MOST_CHOICES):
        solve_whole(run, outline)
    else:
        improve_by_windows(run, _work(run))


def outline_of(run: Run, most_choices: int) -> Outline | None:
    """The outline of the whole day, unless it has more choices than that."""
    best = run.incumbent.best
    try:
        return Outline(whole_day(run.problem, best.trips, best.cost), most_choices)
    except TooLarge:
        return None


def solve_whole(run: Run, outline: Outline) -> None:
    listener = Listener(run.incumbent.offer, run.incumbent.raise_bound)
    solve_outline(outline, run, listener, _work(run))


def _work(run: Run) -> float:
    return math.inf if run.stop.iterations is None else run.stop.iterations * WORK_PER_ITERATION
