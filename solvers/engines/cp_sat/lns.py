"""Large neighbourhood search (Shaw 1998), for a day that is too large for one model.

Each iteration frees a few related orders, fixes every other trip, and has CP-SAT plan them afresh.
"""

from __future__ import annotations

import random

import numpy as np

from solvers.derived.loads import order_sizes
from solvers.exact.solve import solve_subproblem
from solvers.exact.subproblem import Subproblem
from solvers.problem import Problem
from solvers.run import Run, Solution

FIRST_LOADS, FEWEST_LOADS, MOST_LOADS = 8, 3, 40
"""The size of a neighbourhood. Fewer loads leave nothing to exchange, and more are not solved."""

GROWTH, SHRINKAGE = 1.1, 0.8
"""Of that size, after one that was solved and one that was not. It settles where most are."""

SUBPROBLEM_WORK = 0.1
"""CP-SAT's deterministic seconds for a subproblem: short, so that a run tries many."""

MOST_CHOICES = 10_000
"""Loads × pools × plants in a subproblem. Building a larger one would outlast its solve."""

UNSERVED_CHANCE = 0.8
"""How often the centre is an unserved order, if there is one: serving it saves the most."""

FAR_SECONDS = 7200
"""Longer drives count as this, so that one missing road does not swamp a distance."""

DRIVE_WEIGHT = 2
"""A difference in drives counts twice beside one in starts, since a trip goes out and back."""

NEAR_SECONDS, MOST_NOISE = 300, 3
"""A distance is raised by the one and multiplied by up to the other, so that near orders vary."""


def improve_by_lns(run: Run, work: float) -> None:
    """Until the run stops, or `work` deterministic seconds have been handed out."""
    rng, loads = random.Random(run.seed), float(FIRST_LOADS)
    while work > 0 and not run.is_over:
        best = run.incumbent.best
        subproblem = Subproblem(run.problem, best, _related_orders(run.problem, best, loads, rng))
        is_solved = solve_subproblem(run, subproblem, rng, MOST_CHOICES, SUBPROBLEM_WORK)
        loads = min(max(loads * (GROWTH if is_solved else SHRINKAGE), FEWEST_LOADS), MOST_LOADS)
        work -= SUBPROBLEM_WORK


def _related_orders(
    problem: Problem, best: Solution, loads: float, rng: random.Random
) -> list[int]:
    """About so many loads' worth of orders, close in time and place to a random one."""
    by_order = best.verdict.timeline.by_order
    unserved = [order for order, pours in enumerate(by_order) if not pours]
    among = unserved if unserved and rng.random() < UNSERVED_CHANCE else range(len(by_order))
    centre = rng.choice(among)
    starts = np.array([order.start for order in problem.orders])
    drives = np.minimum(problem.roads.to_site, FAR_SECONDS)
    apart = abs(drives - drives[:, [centre]]).mean(axis=0)
    distance = abs(starts - starts[centre]) + DRIVE_WEIGHT * apart
    distance = (distance + NEAR_SECONDS) * np.array([rng.uniform(1, MOST_NOISE) for _ in starts])
    distance[centre] = 0
    chosen: list[int] = []
    for index in np.argsort(distance).tolist()[:MOST_LOADS]:
        size = len(by_order[index]) or order_sizes(problem)[index]
        if size <= loads or not chosen:
            chosen.append(index)
            loads -= size
    return chosen
