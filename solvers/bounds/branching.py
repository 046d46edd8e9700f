"""Best-first branch and bound, with the network's Lagrangian bound for each branch.

The branch with the least bound is always split next, so the bound of the whole rises as it goes.
It splits on whether an order is served, then on a load's kind of truck or the time of its pour.
It reads no rule for itself, and so takes what the network takes: `load_tables.TAKES`.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from solvers.bounds.pricing import Branch, Reals, every_plan
from solvers.bounds.rounding import cost_step, proving_bound, round_up
from solvers.bounds.subgradient import SubgradientMethod
from solvers.run import Run
from solvers.stop import Stop

ITERATIONS, STEP_SIZE = 60, 0.3
"""For each branch. It starts from its parent's multipliers, so a few short steps will do."""

LEAST_FRACTION = 0.08
"""An order nearer than this to served or unserved is not split on: the average is not exact."""

CELLS_PER_LOAD = 10
"""A pour whose time is spread over so many cells counts as fractional as a whole load."""

MEMORY = 200_000_000
"""Bytes of multipliers that open branches may hold, so that a long run does not fill memory."""


class _Choice(NamedTuple):
    what: Literal["serve", "skip", "bar", "only", "before", "from"]
    subject: int
    """An order, a load or a stage."""
    delay: int = 0


@dataclass(order=True, slots=True)
class _Leaf:
    bound: float
    choices: tuple[_Choice, ...] = field(compare=False)
    multipliers: Reals = field(compare=False)
    split: tuple[_Choice, ...] = field(compare=False)


class BranchAndBound:
    """`conflicts` are sets of orders that cannot all be served. The list may grow meanwhile."""

    def __init__(
        self, run: Run, dual: SubgradientMethod, multipliers: Reals, conflicts: list[frozenset[int]]
    ) -> None:
        self.run, self.dual, self.conflicts = run, dual, conflicts
        self.network = network = dual.network
        self.step = cost_step(run.problem)
        self.orders = network.paths[: len(run.problem.orders)]
        stages = network.stages
        numbers = np.arange(len(stages))
        self.stage_of_load = np.repeat(numbers, stages["end_load"] - stages["first_load"])
        self.stage_of_state = np.repeat(numbers, stages["delays"])
        self.delay_of_state = np.arange(len(self.stage_of_state)) - np.repeat(
            stages["offset"], stages["delays"]
        )
        self.most_stored = MEMORY // (4 * multipliers.size)
        root = self._bound(_Leaf(0.0, (), multipliers, ()), ())
        self.open, self.bound = [root], root.bound

    def raise_bound(self, time_slice: Stop) -> bool:
        """Split branches until the time slice ends. False if no more splitting can help."""
        incumbent = self.run.incumbent
        while time_slice.remaining:
            leaf = heapq.heappop(self.open)
            if not leaf.split:
                return False
            for choice in leaf.split:
                child = self._bound(leaf, (choice,))
                if round_up(child.bound, self.step) < incumbent.best.cost:
                    # Once memory is spent, a child shares its parent's multipliers.
                    if len(self.open) >= self.most_stored:
                        child.multipliers = leaf.multipliers
                    heapq.heappush(self.open, child)
            self.bound = self.open[0].bound if self.open else math.inf
            incumbent.raise_bound(min(round_up(self.bound, self.step), incumbent.best.cost))
            if incumbent.proven or not self.open:
                return False
        return True

    def _bound(self, parent: _Leaf, added: tuple[_Choice, ...]) -> _Leaf:
        choices = parent.choices + added
        branch = self._branch(choices)
        target = proving_bound(self.run.incumbent.best.cost, self.step)
        bound, multipliers = self.dual.maximize(
            branch, parent.multipliers, ITERATIONS, STEP_SIZE, target, self.run.stop
        )
        split = self._split(branch) if math.isfinite(bound) else ()
        return _Leaf(max(bound, parent.bound), choices, multipliers.astype(np.float32), split)

    def _branch(self, choices: tuple[_Choice, ...]) -> Branch:
        branch = every_plan(self.network)
        served = {choice.subject for choice in choices if choice.what == "serve"}
        shut_out = [
            conflict - served or conflict
            for conflict in self.conflicts
            if len(conflict - served) <= 1
        ]
        skipped = [_Choice("skip", order) for orders in shut_out for order in orders]
        for what, index, delay in (*choices, *skipped):
            if what == "serve":
                branch.required[index] = True
            elif what == "skip":
                branch.end_delay[self.orders[index]["first_stage"]] = 0
            elif what == "bar":
                branch.barred[index] = True
            elif what == "only":
                stage = self.network.stages[self.stage_of_load[index]]
                branch.barred[stage["first_load"] : index] = True
                branch.barred[index + 1 : stage["end_load"]] = True
            elif what == "before":
                branch.end_delay[index] = min(branch.end_delay[index], delay)
            else:
                branch.first_delay[index] = max(branch.first_delay[index], delay)
        return branch

    def _split(self, branch: Branch) -> tuple[_Choice, ...]:
        """Two choices that cover the branch, on what is most fractional in the average paths."""
        pricing, stages = self.dual.pricing, self.network.stages
        use = np.bincount(self.stage_of_load, pricing.load_use, len(stages))
        served = use[self.orders["first_stage"]]
        fraction = np.minimum(served, 1 - served)
        order = int(np.argmax(fraction * self.orders["skip_cost"] * (fraction > LEAST_FRACTION)))
        if fraction[order] > LEAST_FRACTION:
            return _Choice("serve", order), _Choice("skip", order)
        load_fraction = np.minimum(pricing.load_use, use[self.stage_of_load] - pricing.load_use)
        load = int(np.argmax(load_fraction))
        total = np.bincount(self.stage_of_state, pricing.delay_use * self.delay_of_state)
        mean = total / np.maximum(use, 1e-9)
        off = np.abs(self.delay_of_state - mean[self.stage_of_state])
        spread = np.bincount(self.stage_of_state, pricing.delay_use * off)
        stage = int(np.argmax(spread))
        if max(load_fraction[load], spread[stage]) < 1e-6:
            return ()
        if load_fraction[load] * CELLS_PER_LOAD > spread[stage]:
            return _Choice("bar", load), _Choice("only", load)
        delay = int(mean[stage]) + 1
        return _Choice("before", stage, delay), _Choice("from", stage, delay)
