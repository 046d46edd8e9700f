"""Runs CP-SAT on the whole day where that fits, and on windows of it where it does not."""

from __future__ import annotations

import math

from solvers.bounds.quick import quick_bound
from solvers.engines.cp_sat.outline import Outline, TooLarge
from solvers.engines.cp_sat.scope import fewest_loads, whole_day
from solvers.engines.cp_sat.solver import Listener, is_over, solve_outline
from solvers.engines.cp_sat.windows import improve_by_windows
from solvers.engines.registry import engines
from solvers.run import Run

MOST_CHOICES = 1500
"""Loads × pools × plants in the largest model of a whole day."""

SEARCH_SECONDS_PER_LOAD, MOST_SEARCH_SHARE = 0.01, 0.3
"""The time that the starting plan gets."""

WORK_PER_ITERATION = 1e-4
"""CP-SAT's deterministic seconds for each of a stop rule's iterations."""


def warm_up() -> None:
    engines()["search"].warm_up()


def run(run: Run) -> None:
    run.incumbent.raise_bound(quick_bound(run.problem))
    seconds = math.inf
    if run.stop.iterations is None:
        wanted = SEARCH_SECONDS_PER_LOAD * fewest_loads(run.problem)
        seconds = min(wanted, MOST_SEARCH_SHARE * run.stop.remaining)
    engines()["search"].run(run.phase(seconds))
    run_alone(run)


def run_alone(run: Run) -> None:
    """Go on from the run's best plan, which may be the empty one, with CP-SAT and nothing else."""
    if is_over(run):
        return
    if outline := outline_of(run, MOST_CHOICES):
        solve_whole(run, outline, work_allowed(run))
    else:
        improve_by_windows(run, work_allowed(run))


def outline_of(run: Run, most_choices: int) -> Outline | None:
    """The outline of the whole day, unless it has more choices than that."""
    best = run.incumbent.best
    try:
        return Outline(whole_day(run.problem, best.trips, best.cost), most_choices)
    except TooLarge:
        return None


def solve_whole(run: Run, outline: Outline, work: float = math.inf) -> None:
    solve_outline(outline, run, Listener(run.incumbent.offer, run.incumbent.raise_bound), work)


def work_allowed(run: Run) -> float:
    return math.inf if run.stop.iterations is None else run.stop.iterations * WORK_PER_ITERATION
