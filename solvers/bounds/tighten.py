"""All the bounds, from the cheapest up, for as long as a run allows."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from solvers.bounds.ascent import Ascent
from solvers.bounds.branching import Tree
from solvers.bounds.expansion import Expansion, expansion_of, penalty
from solvers.bounds.fitting import Fitter
from solvers.bounds.network import Cells
from solvers.bounds.pricing import Reals, every_plan
from solvers.bounds.quick import quick_bound
from solvers.bounds.rounding import cost_step, round_up
from solvers.bounds.subsets import MOST_ORDERS, Clashes
from solvers.bounds.wiring import network_of
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.run import Run
from solvers.stop import Stop

ROUNDS = ((150, 1.0), (400, 0.5), (1000, 0.25))
"""Steps and stride of each climb on the finest network. Coarser ones get the first two."""
WORK = (1_000_000, 5_000_000, 25_000_000)
"""The most work that one pricing may take, in ever finer networks."""
WORK_PER_SECOND = 1e9


def warm_up() -> None:
    drive = np.full((1, 1), 600)
    day = Problem(
        (Plant("P"),), (Truck("T", 8000),), (Order("O", 8000, 0),), Roads(drive, drive, drive * 0)
    )
    expansion = expansion_of(day)
    assert expansion is not None
    cells = expansion.cells(WORK[0])
    network = network_of(expansion, cells)
    rents = np.zeros_like(network.floor)
    Ascent(network, cells.work, 1.0).climb(every_plan(network), rents, 1, 1.0, math.inf, Stop())
    Fitter(expansion).fits([0], 1, Stop())


def expected_seconds(problem: Problem) -> float:
    """Roughly how long until the network's bound has settled; infinite if there is no network."""
    expansion = expansion_of(problem)
    if expansion is None:
        return math.inf
    return sum(steps for steps, _ in ROUNDS) * _grids(expansion)[-1].work / WORK_PER_SECOND


def tighten(run: Run) -> None:
    """Raise the incumbent's bound until the plan is proven, time is up or nothing more helps."""
    quick = quick_bound(run.problem)
    run.incumbent.raise_bound(quick)
    expansion = None if _is_over(run) else expansion_of(run.problem)
    if expansion is None:
        return
    grids = _grids(expansion)
    rents = np.zeros((expansion.stocks, grids[0].last + 1))
    for coarser, cells in pairwise([grids[0], *grids]):
        if _is_over(run):
            return
        usual_rent = _worth_of_a_truck(run, quick) / (cells.last + 1)
        ascent = Ascent(network_of(expansion, cells), cells.work, usual_rent)
        rounds = ROUNDS if cells == grids[-1] else ROUNDS[:2]
        rents = _settle(run, ascent, _refine(rents, coarser, cells), rounds)
    if _is_overbooked(run) and len(run.problem.orders) <= MOST_ORDERS:
        clashes = Clashes(run, expansion)
        tree = Tree(run, ascent, rents, clashes.found)
        _take_turns(run, [clashes, tree] if cells.exact else [clashes])


def _take_turns(run: Run, methods: list[Clashes | Tree]) -> None:
    """Clashes do best with few trucks and the tree with many: the better so far gets most time."""
    seconds = 0.25
    while methods and _is_overbooked(run):
        leader = max(methods, key=lambda method: method.bound)
        for method in list(methods):
            turn = run.stop.within(seconds * (4 if method is leader else 1))
            if not _is_over(run) and not method.raise_bound(turn):
                methods.remove(method)
        seconds *= 1.5


def _is_overbooked(run: Run) -> bool:
    """Whether the plan leaves more unserved than the bound accounts for, and there is time."""
    problem, incumbent = run.problem, run.incumbent
    left = 0.0
    for order, pours in zip(problem.orders, incumbent.best.verdict.timeline.by_order, strict=True):
        if missing := order.volume - sum(pour.trip.volume for pour in pours):
            left += penalty(problem, order, missing)
    return left > (incumbent.lower_bound or 0.0) + 1e-5 and not _is_over(run)


def _is_over(run: Run) -> bool:
    return run.incumbent.proven or not run.stop.remaining


def _grids(expansion: Expansion) -> list[Cells]:
    return list(dict.fromkeys(expansion.cells(work) for work in WORK))


def _worth_of_a_truck(run: Run, quick: float) -> float:
    """Only its order of magnitude matters: it sets the length of the first steps."""
    return run.problem.costs.truck + (run.incumbent.best.cost - quick) / len(run.problem.trucks)


def _settle(run: Run, ascent: Ascent, rents: Reals, rounds: tuple[tuple[int, float], ...]) -> Reals:
    step, branch = cost_step(run.problem), every_plan(ascent.network)
    for steps, stride in rounds:
        if not _is_over(run):
            enough = run.incumbent.best.cost - step + 1e-3
            bound, rents = ascent.climb(branch, rents, steps, stride, enough, run.stop)
            run.incumbent.raise_bound(round_up(max(0.0, bound), step))
    return rents


def _refine(rents: Reals, coarse: Cells, fine: Cells) -> Reals:
    """About the same prices, over narrower cells."""
    within = np.minimum(np.arange(fine.last) * fine.width // coarse.width, coarse.last - 1)
    spread = np.maximum(0.0, rents[:, within]) * (fine.width / coarse.width)
    return np.column_stack([spread, rents[:, -1]])
