"""All the bounds, from the cheapest up, for as long as a run allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.bounds.branching import BranchAndBound
from solvers.bounds.cells import cells_of
from solvers.bounds.conflicts import MOST_ORDERS, Conflicts
from solvers.bounds.feasibility import FeasibilityTest
from solvers.bounds.fleet_arcs import Fleet
from solvers.bounds.ladder import FINE_ITERATIONS, Ladder, is_overbooked
from solvers.bounds.load_tables import LoadTables, load_tables_of
from solvers.bounds.network_builder import network_of
from solvers.bounds.pricing import every_plan
from solvers.bounds.quick import quick_bound
from solvers.bounds.subgradient import SubgradientMethod
from solvers.derived.free_flow import free_flow
from solvers.derived.stages import stages_of
from solvers.plan import Trip
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Run
from solvers.stop import Stop

SECONDS_A_STATE = 1e-8
"""Roughly what one pricing takes, for each cell of each node and each load within an hour."""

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
    network = network_of(tables, Fleet(tables), cells_of(tables)[0])
    SubgradientMethod(network, 1.0).bound_at(every_plan(network), np.zeros_like(network.floor))
    FeasibilityTest(tables).fits([0], 1, Stop())


def expected_seconds(problem: Problem) -> float:
    """Roughly how long until the network's bound has settled; infinite if there is no network."""
    tables = load_tables_of(free_flow(problem))
    if tables is None:
        return math.inf
    cells, loads = cells_of(tables)[-1], sum(len(stage.loads) for _, stage in tables.stages)
    states = len(tables.kinds) * len(problem.plants) * cells.last + loads * 3600 // cells.width
    return FINE_ITERATIONS * states * SECONDS_A_STATE


def tighten(run: Run) -> None:
    """Raise the incumbent's bound until the plan is proven, time is up or nothing more helps."""
    if run.problem.traffic:
        _tighten_in_free_flow(run)
        return
    run.incumbent.raise_bound(quick_bound(run.problem))
    tables = None if run.is_over else load_tables_of(run.problem)
    if tables is None:
        return
    dual = Ladder(run, tables).climb()
    if is_overbooked(run) and len(run.problem.orders) <= MOST_ORDERS:
        conflicts = Conflicts(run, tables)
        methods: list[Conflicts | BranchAndBound] = [conflicts]
        if dual.cells.exact:
            methods.append(BranchAndBound(run, dual.method, dual.multipliers, conflicts.found))
        _share_time(run, methods)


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
    while methods and is_overbooked(run):
        leader = max(methods, key=lambda method: method.bound)
        for method in list(methods):
            time_slice = run.stop.within(seconds * (LEADER_SLICES if method is leader else 1))
            if not run.is_over and not method.raise_bound(time_slice):
                methods.remove(method)
        seconds *= SLICE_GROWTH
