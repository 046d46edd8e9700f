"""Tightens the network's bound by splitting the plans in two, again and again.

The branch with the least bound is always split next, so the bound of the whole rises as it goes.
It splits on whether an order is served, then on a load's kind of truck or the time of its pour.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from solvers.bounds.ascent import Ascent
from solvers.bounds.pricing import Branch, Reals, every_plan
from solvers.bounds.rounding import cost_step, round_up
from solvers.run import Run
from solvers.stop import Stop

STEPS = 60
STRIDE = 0.3
CELLS_PER_LOAD = 10
"""The spread in a pour's time that is as much in doubt as a whole load's kind of truck."""
MEMORY = 200_000_000
"""Bytes of rents that open branches may hold."""


class _Choice(NamedTuple):
    what: Literal["serve", "skip", "bar", "only", "before", "from"]
    subject: int
    """An order, a load or a stage."""
    delay: int = 0


@dataclass(order=True, slots=True)
class _Node:
    bound: float
    choices: tuple[_Choice, ...] = field(compare=False)
    rents: Reals = field(compare=False)
    split: tuple[_Choice, ...] = field(compare=False)


class Tree:
    """`clashes` are sets of orders that cannot all be served. The list may grow meanwhile."""

    def __init__(
        self, run: Run, ascent: Ascent, rents: Reals, clashes: list[frozenset[int]]
    ) -> None:
        self.run, self.ascent, self.clashes = run, ascent, clashes
        self.network = network = ascent.network
        self.step = cost_step(run.problem)
        self.orders = network.paths[: len(run.problem.orders)]
        stages = network.stages
        numbers = np.arange(len(stages))
        self.stage_of_load = np.repeat(numbers, stages["end_load"] - stages["first_load"])
        self.stage_of_state = np.repeat(numbers, stages["delays"])
        self.delay_of_state = np.arange(len(self.stage_of_state)) - np.repeat(
            stages["offset"], stages["delays"]
        )
        self.most_rents = MEMORY // (4 * rents.size)
        root = self._bound(_Node(0.0, (), rents, ()), ())
        self.open, self.bound = [root], root.bound

    def raise_bound(self, turn: Stop) -> bool:
        """Split branches until the turn ends. False if no more splitting can help."""
        incumbent = self.run.incumbent
        while turn.remaining:
            node = heapq.heappop(self.open)
            if not node.split:
                return False
            for choice in node.split:
                child = self._bound(node, (choice,))
                if round_up(child.bound, self.step) < incumbent.best.cost:
                    # Once memory is spent, children start from the rents that their parent had.
                    child.rents = child.rents if len(self.open) < self.most_rents else node.rents
                    heapq.heappush(self.open, child)
            self.bound = self.open[0].bound if self.open else math.inf
            incumbent.raise_bound(min(round_up(self.bound, self.step), incumbent.best.cost))
            if incumbent.proven or not self.open:
                return False
        return True

    def _bound(self, parent: _Node, added: tuple[_Choice, ...]) -> _Node:
        choices = parent.choices + added
        branch = self._branch(choices)
        enough = self.run.incumbent.best.cost - self.step + 1e-3
        bound, rents = self.ascent.climb(branch, parent.rents, STEPS, STRIDE, enough, self.run.stop)
        split = self._split(branch) if math.isfinite(bound) else ()
        return _Node(max(bound, parent.bound), choices, rents.astype(np.float32), split)

    def _branch(self, choices: tuple[_Choice, ...]) -> Branch:
        branch = every_plan(self.network)
        served = {choice.subject for choice in choices if choice.what == "serve"}
        shut_out = [clash - served or clash for clash in self.clashes if len(clash - served) <= 1]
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
        """Two choices that cover the branch, and that the average paths fall between."""
        pricing, stages = self.ascent.pricing, self.network.stages
        use = np.bincount(self.stage_of_load, pricing.load_use, len(stages))
        served = use[self.orders["first_stage"]]
        doubt = np.minimum(served, 1 - served)
        order = int(np.argmax(doubt * self.orders["skip_cost"] * (doubt > 0.08)))
        if doubt[order] > 0.08:
            return _Choice("serve", order), _Choice("skip", order)
        load_doubt = np.minimum(pricing.load_use, use[self.stage_of_load] - pricing.load_use)
        load = int(np.argmax(load_doubt))
        total = np.bincount(self.stage_of_state, pricing.delay_use * self.delay_of_state)
        mean = total / np.maximum(use, 1e-9)
        off = np.abs(self.delay_of_state - mean[self.stage_of_state])
        spread = np.bincount(self.stage_of_state, pricing.delay_use * off)
        stage = int(np.argmax(spread))
        if max(load_doubt[load], spread[stage]) < 1e-6:
            return ()
        if load_doubt[load] * CELLS_PER_LOAD > spread[stage]:
            return _Choice("bar", load), _Choice("only", load)
        delay = int(mean[stage]) + 1
        return _Choice("before", stage, delay), _Choice("from", stage, delay)
