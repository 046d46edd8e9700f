"""The search, with the bounds beside it on one thread. A small day goes to CP-SAT first.

Every stage ends at once when the plan is proven, and none uses more threads than the run has.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from solvers import exact
from solvers.bounds import tighten as bounds
from solvers.bounds.quick import quick_bound
from solvers.derived.loads import day_size
from solvers.engines.auto.shares import Shares, share_out
from solvers.engines.registry import engines
from solvers.exact.candidates import Candidates
from solvers.exact.solve import candidates_of, solve_whole, work_allowed
from solvers.run import Run
from solvers.stop import Stop

MOST_CHOICES = 150
"""Loads × pools × plants in the largest model that is worth the search's time."""

BOUNDS_SHARE = 2 / 3
"""Of the time for proving, where CP-SAT has a model too. It gets what the bounds leave."""

NARROW_GAP, NARROW_AFTER = 0.04, 0.15
"""Within this gap the search gets its thread back, after that share of the bounds' time."""

MOST_WORK = 1.0
"""The most deterministic seconds under an iteration limit, so that CP-SAT stays a short stage."""


def warm_up() -> None:
    engines()["search"].warm_up()
    bounds.warm_up()


def run(run: Run) -> None:
    run.incumbent.raise_bound(quick_bound(run.problem))
    if run.stop.iterations is not None:
        _run_repeatably(run)
        return
    shares = share_out(run.stop.remaining, day_size(run.problem))
    alone = run.options.threads == 1
    if shares.proving and (alone or _may_be_small(run)):
        _search(run.phase(shares.opening))
        if alone or _small_candidates(run):
            _prove(run, shares)
    if shares.beside and not alone:
        _search_and_bound(run.phase(math.inf), shares.head_start, shares.beside)
    else:
        _search(run.phase(math.inf))


def _run_repeatably(run: Run) -> None:
    """Only what counts its work takes part, so the clock shapes neither the plan nor the bound."""
    _search(run)
    if candidates := _small_candidates(run):
        solve_whole(run, candidates, min(work_allowed(run), MOST_WORK))


def _search(run: Run) -> None:
    if not run.incumbent.proven:
        engines()["search"].run(run)


def _prove(run: Run, shares: Shares) -> None:
    ends = run.stop.elapsed + shares.proving
    _raise_bounds(run, shares.proving * (BOUNDS_SHARE if _small_candidates(run) else 1))
    # Made anew, since a better plan leaves the model fewer times to try.
    if candidates := _small_candidates(run):
        likely = shares.for_likely_proof(candidates, _is_overbooked(run, candidates))
        solve_whole(run.phase(max(likely, ends - run.stop.elapsed)), candidates)


def _raise_bounds(run: Run, seconds: float) -> None:
    if run.options.threads > 1:
        _search_and_bound(run.phase(seconds), 0.0, seconds, ends_search=True)
    elif not run.is_over:
        bounds.tighten(run.phase(seconds))


def _search_and_bound(
    run: Run, head_start: float, seconds: float, ends_search: bool = False
) -> None:
    """The search lends a thread to the bounds, and has it back when they can rise no further."""
    with ThreadPoolExecutor(1, thread_name_prefix="search") as thread:
        searching = thread.submit(_search, run)
        try:
            if not wait([searching], head_start).done and not run.is_over:
                run.lent.threads = 1
                bounding = run.phase(seconds, threads=1)
                bounds.tighten(bounding if ends_search else _until_narrow(bounding))
            run.lent.threads = 0
            if ends_search:
                run.stop.request()
            searching.result()
        finally:
            run.stop.request()


def _until_narrow(run: Run) -> Run:
    """Once it has had a part of its time, it ends at a narrow gap on a plan that serves all."""
    stop, incumbent = run.stop, run.incumbent

    def is_narrow() -> bool:
        best = incumbent.best
        near = (incumbent.lower_bound or 0.0) >= (1 - NARROW_GAP) * best.cost
        had_time = stop.elapsed >= NARROW_AFTER * stop.seconds
        return near and had_time and not best.verdict.totals.unserved_volume

    return replace(run, stop=Stop(stop.remaining, None, lambda: stop.requested or is_narrow()))


def _may_be_small(run: Run) -> bool:
    """Each load is at least one choice."""
    return day_size(run.problem) <= MOST_CHOICES and not exact.TAKES.declined(run.problem)


def _small_candidates(run: Run) -> Candidates | None:
    if run.is_over or exact.TAKES.declined(run.problem):
        return None
    return candidates_of(run, MOST_CHOICES)


def _is_overbooked(run: Run, candidates: Candidates) -> bool:
    """Whether the plan leaves out an order that the model could serve."""
    pours = run.incumbent.best.verdict.timeline.by_order
    return any(not pours[site.index] for site in candidates.sites)
