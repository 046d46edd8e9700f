"""What an engine calls: solve the whole day, or a subproblem of it, for a run's incumbent."""

from __future__ import annotations

import math
import random
from collections.abc import Callable

from solvers.exact.candidates import Candidates, TooLarge
from solvers.exact.driver import Listener, Model, solve_model
from solvers.exact.scope import whole_day
from solvers.exact.subproblem import Subproblem
from solvers.plan import Trip
from solvers.run import Run

WORK_PER_ITERATION = 1e-4
"""CP-SAT's deterministic seconds for an iteration. Unlike the clock, they are repeatable."""


def work_allowed(run: Run) -> float:
    return math.inf if run.stop.iterations is None else run.stop.iterations * WORK_PER_ITERATION


def candidates_of(run: Run, most_choices: int) -> Candidates | None:
    """Those of the whole day, unless they make more choices than that. Raises `Declined`."""
    best = run.incumbent.best
    try:
        return Candidates(whole_day(run.problem, best.trips, best.cost), most_choices)
    except TooLarge:
        return None


def solve_whole(
    run: Run, candidates: Candidates, work: float = math.inf, built: Model | None = None
) -> None:
    """Gives the incumbent every plan and every bound, so the candidates must be the whole day's."""
    listener = Listener(run.incumbent.offer, run.incumbent.raise_bound)
    solve_model(candidates, run, listener, work, built)


def solve_subproblem(
    run: Run,
    subproblem: Subproblem,
    rng: random.Random,
    most_choices: int,
    work: float,
    model_of: Callable[[Candidates], Model] | None = None,
) -> bool:
    """Offers the best plan found, and says whether the subproblem was solved to the end.

    Its bounds say nothing of the whole day, and are dropped.
    """
    found: list[list[Trip]] = []
    try:
        candidates = Candidates(subproblem.scope(rng), most_choices)
        built = model_of(candidates) if model_of else None
        is_solved = solve_model(candidates, run, Listener(found.append), work, built)
    except TooLarge:
        return False
    if found:
        run.incumbent.offer(subproblem.whole_plan(found[-1]))
    return is_solved
