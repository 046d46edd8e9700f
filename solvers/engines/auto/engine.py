"""A short search, then the bounds and CP-SAT, then the search for all the time that is left.

Every stage ends at once when the plan is proven, and none uses more threads than the run has.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor

from solvers.bounds import tighten as bounds
from solvers.bounds.quick import quick_bound
from solvers.engines.auto.shares import Shares, share_out
from solvers.engines.cp_sat.engine import outline_of, solve_whole, work_allowed
from solvers.engines.cp_sat.outline import Outline
from solvers.engines.cp_sat.scope import fewest_loads
from solvers.engines.cp_sat.solver import is_over
from solvers.engines.registry import engines
from solvers.run import Run

MOST_CHOICES = 150
"""Loads × pools × plants in the largest model that is worth the search's time."""

BOUNDS_SHARE = 2 / 3
"""Of the time for proving, where CP-SAT has a model too. It gets what the bounds leave."""

MOST_WORK = 1.0
"""CP-SAT's deterministic seconds under an iteration limit."""


def warm_up() -> None:
    engines()["search"].warm_up()
    bounds.warm_up()


def run(run: Run) -> None:
    run.incumbent.raise_bound(quick_bound(run.problem))
    if run.stop.iterations is not None:
        _run_repeatably(run)
        return
    shares = share_out(run.stop.remaining, fewest_loads(run.problem))
    if shares.proving:
        _search(run.phase(shares.opening))
        _prove(run, shares)
    _search(run.phase(math.inf))


def _run_repeatably(run: Run) -> None:
    """Only what counts its work takes part, so the clock shapes neither the plan nor the bound."""
    _search(run)
    if outline := _small_outline(run):
        solve_whole(run, outline, min(work_allowed(run), MOST_WORK))


def _search(run: Run) -> None:
    if not run.incumbent.proven:
        engines()["search"].run(run)


def _prove(run: Run, shares: Shares) -> None:
    ends = run.stop.elapsed + shares.proving
    _raise_bounds(run, shares.proving * (BOUNDS_SHARE if _small_outline(run) else 1))
    # Made anew, since a better plan leaves the model fewer times to try.
    if outline := _small_outline(run):
        likely = shares.for_likely_proof(outline, _is_overbooked(run, outline))
        solve_whole(run.phase(max(likely, ends - run.stop.elapsed)), outline)


def _raise_bounds(run: Run, seconds: float) -> None:
    """They use one thread, and the search has the others meanwhile."""
    if is_over(run):
        return
    spare = run.options.threads - 1
    beside = run.phase(seconds, spare)
    with ThreadPoolExecutor(1, thread_name_prefix="search") as thread:
        searching = thread.submit(_search, beside) if spare else None
        try:
            bounds.tighten(run.phase(seconds, threads=1))
        finally:
            beside.stop.request()
        if searching:
            searching.result()


def _small_outline(run: Run) -> Outline | None:
    if is_over(run) or engines()["cp_sat"].refusals(run.problem):
        return None
    return outline_of(run, MOST_CHOICES)


def _is_overbooked(run: Run, outline: Outline) -> bool:
    """Whether the plan leaves out an order that the model could serve."""
    pours = run.incumbent.best.verdict.timeline.by_order
    return any(not pours[site.index] for site in outline.sites)
