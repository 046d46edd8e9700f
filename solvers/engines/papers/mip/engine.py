"""Solves the whole day as one programme, from the plan of `best_fit` as Kinable et al. do.

Masoud and Belkasim's time-slot model is the `cp_sat` engine's `SlotModel`, which is linear: their
X(t, i, j), summed over the slots so far and over like sites.
"""

from __future__ import annotations

from contextlib import suppress

from solvers.bounds.quick import quick_bound
from solvers.engines.cp_sat.engine import outline_of, work_allowed
from solvers.engines.cp_sat.outline import Outline, TooLarge
from solvers.engines.cp_sat.solver import Listener, is_over, solve_outline
from solvers.engines.cp_sat.tactics import counts_slots
from solvers.engines.papers.mip.arc_model import ArcModel
from solvers.engines.papers.mip.turns import Turns
from solvers.engines.registry import engines
from solvers.run import Run

MOST_CHOICES = 1500
"""Loads × pools × plants in the largest model of a whole day."""

MOST_ARCS, ARCS_PER_SECOND = 30_000, 2000
"""With more arcs, in all or for the time that is left, the solver would hardly get started."""

START_SHARE, TURNS_SHARE = 0.15, 0.4
"""The most of the time for the starting plan, and for improving it a few orders at a time."""


def warm_up() -> None:
    engines()["best_fit"].warm_up()


def run(run: Run) -> None:
    seconds, turns = run.stop.remaining, Turns(run)
    run.incumbent.raise_bound(quick_bound(run.problem))
    engines()["best_fit"].run(run.phase(START_SHARE * seconds))
    outline = None if is_over(run) else outline_of(run, MOST_CHOICES)
    if outline and not counts_slots(outline):
        turns.improve(run.stop.within(TURNS_SHARE * seconds), while_it_helps=True)
        outline = None if is_over(run) else outline_of(run, MOST_CHOICES)
    if outline:
        with suppress(TooLarge):
            solve_whole(run, outline)
            return
    turns.improve(run.stop)


def solve_whole(run: Run, outline: Outline) -> None:
    """Raises `TooLarge` if the arc-flow model has too many arcs."""
    most_arcs = round(min(MOST_ARCS, ARCS_PER_SECOND * run.stop.remaining))
    built = None if counts_slots(outline) else ArcModel(outline, most_arcs)
    listener = Listener(run.incumbent.offer, run.incumbent.raise_bound)
    solve_outline(outline, run, listener, work_allowed(run), built)
