"""Algorithm 3 of Kinable, Wauters and Vanden Berghe (2014): fix most orders, optimize the rest.

In each iteration one order and those that overlap it most are planned afresh by the arc-flow
model, while every other trip is fixed. Their permutation π is `best_fit`'s first ordering.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from solvers.derived.loads import full_load, order_sizes
from solvers.engines.papers.best_fit.engine import initial_ordering
from solvers.engines.papers.mip.arc_model import ArcModel
from solvers.engines.papers.mip.slots import has_slots
from solvers.exact.solve import solve_subproblem
from solvers.exact.subproblem import NEAREST_PLANTS, Subproblem
from solvers.problem import NO_LIMIT
from solvers.run import Run
from solvers.stop import Stop

FIRST_LOADS, FEWEST_LOADS = 8, 3
"""The loads that a subproblem frees. Fewer would leave nothing to exchange."""

GROWTH, SHRINKAGE = 1.15, 0.85
"""Of that number, after one that was solved and one that was not. It settles where half are."""

FIRST_WORK, WORK_GROWTH = 0.05, 1.5
"""Deterministic seconds for a subproblem: few at first, and more after a pass with no gain."""

MOST_CHOICES, MOST_ARCS = 3000, 20_000
"""In a subproblem. Building a larger one would outlast its solve."""

NOISE_SECONDS = 1800
"""Random noise in the ranking by overlap, so that the next pass frees other orders."""


class FixAndOptimize:
    def __init__(self, run: Run) -> None:
        self._run, self._problem, self._rng = run, run.problem, random.Random(run.seed)
        self._loads, self._work = float(FIRST_LOADS), FIRST_WORK
        self._iterations = 0
        self._sizes = order_sizes(run.problem)
        has_queues = any(map(has_slots, run.problem.plants))
        self._plants = NEAREST_PLANTS if has_queues else len(run.problem.plants)

    def build(self, stop: Stop) -> None:
        """Plan each unsatisfied order once, by itself."""
        for order in self._unsatisfied(initial_ordering(self._problem).tolist()):
            if self._is_over(stop):
                return
            self._reoptimize([order], stop)

    def improve(self, stop: Stop, *, while_it_helps: bool = False) -> None:
        """Pass over the orders again and again, the unsatisfied first."""
        ordering = initial_ordering(self._problem).tolist()
        while not self._is_over(stop):
            cost = self._run.incumbent.best.cost
            for order in self._one_pass(ordering):
                if self._is_over(stop):
                    return
                orders = self._overlapping(order)
                is_solved = self._reoptimize(orders, stop)
                if is_solved and len(orders) == len(ordering):
                    return
                self._loads = max(FEWEST_LOADS, self._loads * (GROWTH if is_solved else SHRINKAGE))
            if self._run.incumbent.best.cost == cost:
                if while_it_helps:
                    return
                self._work *= WORK_GROWTH
            self._rng.shuffle(ordering)

    def _is_over(self, stop: Stop) -> bool:
        return stop.reached(self._iterations) or self._run.incumbent.proven

    def _unsatisfied(self, ordering: list[int]) -> Iterator[int]:
        for order in ordering:
            pours = self._run.incumbent.best.verdict.timeline.by_order[order]
            if sum(pour.trip.volume for pour in pours) < self._problem.orders[order].volume:
                yield order

    def _one_pass(self, ordering: list[int]) -> Iterator[int]:
        """The paper stops at the unsatisfied, since volume is all that it counts."""
        yield from self._unsatisfied(ordering)
        costs = self._problem.costs
        if costs.site_wait or costs.truck_wait or costs.travel or costs.truck:
            yield from ordering

    def _reoptimize(self, orders: list[int], stop: Stop) -> bool:
        """Whether its model was solved to the end."""
        self._iterations += 1
        run = replace(self._run, stop=stop, seed=self._rng.getrandbits(30))
        subproblem = Subproblem(self._problem, run.incumbent.best, orders, self._plants)
        model_of = partial(ArcModel, most_arcs=MOST_ARCS)
        return solve_subproblem(run, subproblem, self._rng, MOST_CHOICES, self._work, model_of)

    def _overlapping(self, centre: int) -> list[int]:
        """The order, and as many as there is room for of those that share most time with it."""
        opens, closes = self._interval(centre)

        def remoteness(order: int) -> float:
            start, end = self._interval(order)
            apart = max(start, opens) - min(end, closes)
            return apart + NOISE_SECONDS * self._rng.random()

        others = sorted(set(range(len(self._problem.orders))) - {centre}, key=remoteness)
        chosen, room = [centre], self._loads - self._sizes[centre]
        for order in others:
            if room <= 0:
                break
            chosen.append(order)
            room -= self._sizes[order]
        return chosen

    def _interval(self, index: int) -> tuple[int, int]:
        order = self._problem.orders[index]
        if order.finish_by < NO_LIMIT:
            return order.start, order.finish_by
        if pours := self._run.incumbent.best.verdict.timeline.by_order[index]:
            return order.start, pours[-1].pour_end
        pour = full_load(order, self._problem.trucks[0]).pour_seconds
        return order.start, order.start + self._sizes[index] * order.next_due(0, pour)
