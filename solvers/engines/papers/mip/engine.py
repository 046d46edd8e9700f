"""Solves the whole day as one programme, from the plan of `best_fit` as Kinable et al. do.

Masoud and Belkasim's time-slot model is `solvers.exact`'s `SlotModel`, which is linear: their
X(t, i, j), summed over the slots so far and over like sites.
"""

from __future__ import annotations

from contextlib import suppress

from solvers.bounds.quick import quick_bound
from solvers.engines.papers.mip.arc_model import ArcModel
from solvers.engines.papers.mip.fix_and_optimize import FixAndOptimize
from solvers.engines.registry import engines
from solvers.exact.candidates import Candidates, TooLarge
from solvers.exact.parameters import suits_slot_model
from solvers.exact.solve import candidates_of, solve_whole, work_allowed
from solvers.run import Run

MOST_CHOICES = 1500
"""Loads × pools × plants in the largest model of a whole day. Beyond it a proof is out of reach."""

MOST_ARCS, ARCS_PER_SECOND = 30_000, 2000
"""With more arcs, in all or for the time that is left, the solver would hardly get started."""

START_SHARE, IMPROVING_SHARE = 0.15, 0.4
"""The most of the time for the starting plan, and for fix and optimize. The model gets the rest."""


def warm_up() -> None:
    engines()["best_fit"].warm_up()


def run(run: Run) -> None:
    seconds, heuristic = run.stop.remaining, FixAndOptimize(run)
    run.incumbent.raise_bound(quick_bound(run.problem))
    engines()["best_fit"].run(run.phase(START_SHARE * seconds))
    candidates = None if run.is_over else candidates_of(run, MOST_CHOICES)
    if candidates and not suits_slot_model(candidates):
        heuristic.improve(run.stop.within(IMPROVING_SHARE * seconds), while_it_helps=True)
        candidates = None if run.is_over else candidates_of(run, MOST_CHOICES)
    if candidates:
        with suppress(TooLarge):
            _solve_programme(run, candidates)
            return
    heuristic.improve(run.stop)


def _solve_programme(run: Run, candidates: Candidates) -> None:
    """Raises `TooLarge` if the arc-flow model has too many arcs."""
    most_arcs = round(min(MOST_ARCS, ARCS_PER_SECOND * run.stop.remaining))
    built = None if suits_slot_model(candidates) else ArcModel(candidates, most_arcs)
    solve_whole(run, candidates, work_allowed(run), built)
