"""Solves the network's dual on ever finer cells, as far as the time allows.

Most of a pricing would go on waits of hours, which no cheapest path has. So the iterations allow
each order a *reach* of delay. That gives no bound; now and then a pricing with every delay does,
and lengthens the reach of the orders that it finds beyond theirs.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.bounds.cells import Cells, cells_of
from solvers.bounds.fleet_arcs import Fleet
from solvers.bounds.load_tables import LoadTables
from solvers.bounds.network import Network
from solvers.bounds.network_builder import network_of
from solvers.bounds.pricing import Branch, Reals, every_plan
from solvers.bounds.rounding import cost_step, proving_bound, round_up
from solvers.bounds.subgradient import SubgradientMethod
from solvers.cost import shortfall_cost
from solvers.run import Run

COARSE_ITERATIONS, FINE_ITERATIONS, BRANCHED_ITERATIONS = 300, 3000, 1000
"""On a network that only gives the next its start; on the last; and on one that is branched on."""

FIRST_STEP, STEP_FALL = 0.5, 0.55
"""The first step size on the coarsest network, and its factor from each network to the next."""

SCALE = 1.6
"""A typical multiplier, in what a truck is worth spread over the day's cells."""

FEWEST_ITERATIONS, GROWTH = 400, 2.5
"""A finer network is taken on if there is time for so many, each so many times as long."""

CHECK_ITERATIONS = 40
"""Between two pricings with every delay."""

LEAST_REACH, REACH_MARGIN, REACH_FALL = 45 * 60, 1.2, 0.95
"""Seconds; a factor on the wait that an order is found to want; and one on its reach at a check."""

TIME_MARGIN = 0.95


class Dual(NamedTuple):
    method: SubgradientMethod
    multipliers: Reals
    cells: Cells


class Ladder:
    def __init__(self, run: Run, tables: LoadTables) -> None:
        self._run, self._tables, self._fleet = run, tables, Fleet(tables)
        self._step, self._quick = cost_step(run.problem), run.incumbent.lower_bound or 0.0
        self._reach = np.full(len(run.problem.orders), float(LEAST_REACH))
        """By order, in seconds."""

    def climb(self) -> Dual:
        """Raise the run's bound. Returns where it has got to."""
        run, grids = self._run, cells_of(self._tables)
        dual = self._dual(grids[0], None)
        step_size = FIRST_STEP
        for finer in grids[1:]:
            dual = self._ascend(dual, COARSE_ITERATIONS, step_size)
            step_size *= STEP_FALL
            if run.is_over or run.stop.remaining < FEWEST_ITERATIONS * GROWTH * dual.method.seconds:
                break
            dual = self._dual(finer, dual)
        branched = dual.cells.exact and is_overbooked(run)
        return self._ascend(dual, BRANCHED_ITERATIONS if branched else FINE_ITERATIONS, step_size)

    def _dual(self, cells: Cells, coarser: Dual | None) -> Dual:
        run, fleet = self._run, self._fleet
        network, multipliers = (
            network_of(self._tables, fleet, cells),
            fleet.first_multipliers(cells),
        )
        if coarser:
            found = coarser.multipliers - fleet.first_multipliers(coarser.cells)
            multipliers += _spread(found, coarser.cells, cells)
            multipliers *= np.arange(cells.last + 1) >= network.first_free[:, None]
        # Only its order of magnitude matters: it sets the length of the first steps.
        unexplained = run.incumbent.best.cost - self._quick
        truck = run.problem.costs.truck + unexplained / len(run.problem.trucks)
        method = SubgradientMethod(network, SCALE * truck / (cells.last + 1))
        return Dual(method, np.clip(multipliers, network.floor, network.ceiling), cells)

    def _ascend(self, dual: Dual, iterations: int, step_size: float) -> Dual:
        """In fewer iterations if the time is short, so that the steps still shrink to nothing."""
        run, method = self._run, dual.method
        state = method.begin(dual.multipliers, iterations, step_size)
        progress, began, best = state.progress[0], run.stop.elapsed, -math.inf
        while progress["done"] < progress["iterations"] and not run.is_over:
            target = proving_bound(run.incumbent.best.cost, self._step)
            progress["bound"] = -math.inf
            branch = self._within_reach(method.network, dual.cells)
            method.advance(branch, state, CHECK_ITERATIONS, target, run.stop)
            bound = method.bound_at(every_plan(method.network), state.best)
            run.incumbent.raise_bound(round_up(max(0.0, bound), self._step))
            if bound > best:
                best, dual = bound, dual._replace(multipliers=state.best.copy())
            wanted = REACH_MARGIN * method.pricing.waits * dual.cells.width
            self._reach = np.maximum(np.maximum(wanted, REACH_FALL * self._reach), LEAST_REACH)
            pace = (run.stop.elapsed - began) / max(1, progress["done"])
            in_time = progress["done"] + TIME_MARGIN * run.stop.remaining / max(pace, 1e-9)
            progress["iterations"] = min(progress["iterations"], in_time)
        return dual

    def _within_reach(self, network: Network, cells: Cells) -> Branch:
        paths, branch = network.paths, every_plan(network)
        reach = np.where(paths["delay_cost"] > 0, self._reach // cells.width, paths["last_delay"])
        by_stage = np.repeat(reach.astype(np.int64), paths["end_stage"] - paths["first_stage"])
        return branch._replace(
            end_delay=np.minimum(branch.end_delay, network.stages["usual_delays"] + by_stage)
        )


def is_overbooked(run: Run) -> bool:
    """Whether the plan leaves more unserved than the bound accounts for, and there is time."""
    problem, incumbent = run.problem, run.incumbent
    left = 0.0
    for order, pours in zip(problem.orders, incumbent.best.verdict.timeline.by_order, strict=True):
        missing = 0 if order.withdrawn else order.volume - sum(p.trip.volume for p in pours)
        left += shortfall_cost(problem.costs, order, missing)
    return left > (incumbent.lower_bound or 0.0) + 1e-5 and not run.is_over


def _spread(multipliers: Reals, coarse: Cells, fine: Cells) -> Reals:
    """Multipliers that give about the same prices over narrower cells."""
    within = np.minimum(np.arange(fine.last) * fine.width // coarse.width, coarse.last - 1)
    return np.column_stack(
        [multipliers[:, within] * (fine.width / coarse.width), multipliers[:, -1]]
    )
