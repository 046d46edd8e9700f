"""All the bounds, from the cheapest up, for as long as a run allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.bounds.branching import BranchAndBound
from solvers.bounds.conflicts import MOST_ORDERS, Conflicts
from solvers.bounds.feasibility import FeasibilityTest
from solvers.bounds.load_tables import LoadTables, load_tables_of
from solvers.bounds.network import Cells
from solvers.bounds.network_builder import network_of
from solvers.bounds.pricing import Reals, every_plan
from solvers.bounds.quick import quick_bound
from solvers.bounds.rounding import cost_step, proving_bound, round_up
from solvers.bounds.subgradient import SubgradientMethod
from solvers.cost import shortfall_cost
from solvers.derived.free_flow import free_flow
from solvers.derived.stages import stages_of
from solvers.plan import Trip
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Run
from solvers.stop import Stop

ROUNDS = ((150, 1.0), (400, 0.5), (1000, 0.25))
"""Iterations and first step size of each restart of the subgradient method.

Long steps find the region and short ones the peak. A coarse network only gives the next its start,
so it gets the first two.
"""

WORK = (1_000_000, 5_000_000, 25_000_000)
"""The most work of one pricing, in ever finer networks, so that a short run has a bound too."""

WORK_PER_SECOND = 1e9
"""Roughly what one core does."""

FIRST_SLICE_SECONDS, SLICE_GROWTH, LEADER_SLICES = 0.25, 1.5, 4
"""Time slices begin short, so that both methods are tried, and grow, so that few are cut off."""


def lower_bound(problem: Problem, stop: Stop, plan: Sequence[Trip] = ()) -> float:
    """The best bound found by the time of `stop`, on the cost of any valid plan of full loads.

    A good `plan` guides the work, which ends once the bound meets its cost; an invalid one is
    ignored. `stop` counts its seconds from when the code is compiled, and no iterations.
    """
    warm_up()
    stop.restart()
    incumbent = Incumbent(problem)
    incumbent.offer(plan, trusted=False)
    tighten(Run(problem, stop, incumbent))
    return incumbent.lower_bound or 0.0


def warm_up() -> None:
    """Compile the kernels or load them from the cache, so that no time limit pays for it."""
    drive = np.full((1, 1), 600)
    truck, order = Truck("T", 8000), Order("O", 8000, 0)
    day = Problem((Plant("P"),), (truck,), (order,), Roads(drive, drive, drive * 0))
    stages = stages_of(order, [truck], 1)
    assert stages is not None
    tables = LoadTables(day, [truck], [[0]], [stages])
    cells = tables.cells(WORK[0])
    network = network_of(tables, cells)
    multipliers = np.zeros_like(network.floor)
    dual = SubgradientMethod(network, cells.work, 1.0)
    dual.maximize(every_plan(network), multipliers, 1, 1.0, math.inf, Stop())
    FeasibilityTest(tables).fits([0], 1, Stop())


def expected_seconds(problem: Problem) -> float:
    """Roughly how long until the network's bound has settled; infinite if there is no network."""
    tables = load_tables_of(free_flow(problem))
    if tables is None:
        return math.inf
    return sum(count for count, _ in ROUNDS) * _grids(tables)[-1].work / WORK_PER_SECOND


def tighten(run: Run) -> None:
    """Raise the incumbent's bound until the plan is proven, time is up or nothing more helps."""
    if run.problem.traffic:
        _tighten_in_free_flow(run)
        return
    quick = quick_bound(run.problem)
    run.incumbent.raise_bound(quick)
    tables = None if run.is_over else load_tables_of(run.problem)
    if tables is None:
        return
    grids = _grids(tables)
    multipliers = np.zeros((tables.nodes, grids[0].last + 1))
    for coarser, cells in pairwise([grids[0], *grids]):
        if run.is_over:
            return
        scale = _worth_of_a_truck(run, quick) / (cells.last + 1)
        dual = SubgradientMethod(network_of(tables, cells), cells.work, scale)
        rounds = ROUNDS if cells == grids[-1] else ROUNDS[:2]
        multipliers = _solve_dual(run, dual, _refine(multipliers, coarser, cells), rounds)
    if _is_overbooked(run) and len(run.problem.orders) <= MOST_ORDERS:
        conflicts = Conflicts(run, tables)
        tree = BranchAndBound(run, dual, multipliers, conflicts.found)
        _share_time(run, [conflicts, tree] if cells.exact else [conflicts])


def _tighten_in_free_flow(run: Run) -> None:
    """The relaxation gets an incumbent of its own, since its plans and proofs are not the day's."""
    relaxed = free_flow(run.problem)
    incumbent, best = Incumbent(relaxed), run.incumbent.best
    incumbent.offer(best.trips, best.verdict.pump_jobs, trusted=False)
    tighten(replace(run, problem=relaxed, incumbent=incumbent))
    run.incumbent.raise_bound(incumbent.lower_bound or 0.0)


def _share_time(run: Run, methods: list[Conflicts | BranchAndBound]) -> None:
    """Conflicts do best with few trucks, branching with many. The better so far gets most time."""
    seconds = FIRST_SLICE_SECONDS
    while methods and _is_overbooked(run):
        leader = max(methods, key=lambda method: method.bound)
        for method in list(methods):
            time_slice = run.stop.within(seconds * (LEADER_SLICES if method is leader else 1))
            if not run.is_over and not method.raise_bound(time_slice):
                methods.remove(method)
        seconds *= SLICE_GROWTH


def _is_overbooked(run: Run) -> bool:
    """Whether the plan leaves more unserved than the bound accounts for, and there is time."""
    problem, incumbent = run.problem, run.incumbent
    left = 0.0
    for order, pours in zip(problem.orders, incumbent.best.verdict.timeline.by_order, strict=True):
        missing = order.volume - sum(pour.trip.volume for pour in pours)
        left += shortfall_cost(problem.costs, order, missing)
    return left > (incumbent.lower_bound or 0.0) + 1e-5 and not run.is_over


def _grids(tables: LoadTables) -> list[Cells]:
    return list(dict.fromkeys(tables.cells(work) for work in WORK))


def _worth_of_a_truck(run: Run, quick: float) -> float:
    """Only its order of magnitude matters: it sets the length of the first steps."""
    return run.problem.costs.truck + (run.incumbent.best.cost - quick) / len(run.problem.trucks)


def _solve_dual(
    run: Run, dual: SubgradientMethod, multipliers: Reals, rounds: tuple[tuple[int, float], ...]
) -> Reals:
    step, branch = cost_step(run.problem), every_plan(dual.network)
    for iterations, step_size in rounds:
        if not run.is_over:
            target = proving_bound(run.incumbent.best.cost, step)
            bound, multipliers = dual.maximize(
                branch, multipliers, iterations, step_size, target, run.stop
            )
            run.incumbent.raise_bound(round_up(max(0.0, bound), step))
    return multipliers


def _refine(multipliers: Reals, coarse: Cells, fine: Cells) -> Reals:
    """Multipliers that give about the same prices over narrower cells."""
    within = np.minimum(np.arange(fine.last) * fine.width // coarse.width, coarse.last - 1)
    spread = np.maximum(0.0, multipliers[:, within]) * (fine.width / coarse.width)
    return np.column_stack([spread, multipliers[:, -1]])
