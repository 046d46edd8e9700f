"""Runs CP-SAT on the whole day where that fits, and a large neighbourhood search where not."""

from __future__ import annotations

import math

from solvers.bounds.quick import quick_bound
from solvers.derived.loads import day_size
from solvers.engines.cp_sat.lns import improve_by_lns
from solvers.engines.registry import engines
from solvers.exact.solve import candidates_of, solve_whole, work_allowed
from solvers.run import Run

MOST_CHOICES = 1500
"""Loads × pools × plants in the largest model of a whole day. Beyond it a proof is out of reach."""

SEARCH_SECONDS_PER_LOAD, MOST_SEARCH_SHARE = 0.01, 0.3
"""The starting plan's time. A good one narrows the time windows, but the model must get most."""


def warm_up() -> None:
    engines()["search"].warm_up()


def run(run: Run) -> None:
    run.incumbent.raise_bound(quick_bound(run.problem))
    seconds = math.inf
    if run.stop.iterations is None:
        wanted = SEARCH_SECONDS_PER_LOAD * day_size(run.problem)
        seconds = min(wanted, MOST_SEARCH_SHARE * run.stop.remaining)
    engines()["search"].run(run.phase(seconds))
    run_alone(run)


def run_alone(run: Run) -> None:
    """Go on from the run's best plan, which may be the empty one, with CP-SAT and nothing else."""
    if run.is_over:
        return
    if candidates := candidates_of(run, MOST_CHOICES):
        solve_whole(run, candidates, work_allowed(run))
    else:
        improve_by_lns(run, work_allowed(run))
