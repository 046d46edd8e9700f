"""Algorithm 3 of Kinable, Wauters and Vanden Berghe (2014): fix most orders, optimize the rest.

In an order's *turn*, it and the orders that overlap it most are planned afresh by the arc-flow
model, while every other trip stays as it is. Their permutation π is `best_fit`'s first ordering.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from solvers.engines.cp_sat.outline import Outline, TooLarge
from solvers.engines.cp_sat.solver import Listener, solve_outline
from solvers.engines.cp_sat.windows import Cutout
from solvers.engines.papers.best_fit.engine import initial_ordering
from solvers.engines.papers.mip.arc_model import ArcModel
from solvers.engines.papers.mip.slots import has_slots
from solvers.plan import Trip
from solvers.problem import NO_LIMIT
from solvers.run import Run
from solvers.stop import Stop

FIRST_LOADS, FEWEST_LOADS = 8, 3
"""The loads set free in a turn. They grow when a turn is solved, and shrink when one is not."""

FIRST_WORK, PATIENCE = 0.05, 1.5
"""The solver's deterministic seconds for a turn, and their growth after a pass in vain."""

MOST_CHOICES = 3000
MOST_ARCS = 20_000

NEAREST_PLANTS = 2
SHUFFLE_SECONDS = 1800
"""How far chance may move an order in the ranking by overlap."""


class Turns:
    def __init__(self, run: Run) -> None:
        self._run, self._problem, self._draw = run, run.problem, random.Random(run.seed)
        self._loads, self._work = float(FIRST_LOADS), FIRST_WORK
        self._taken = 0
        self._largest = max(truck.capacity for truck in run.problem.trucks)
        has_queues = any(map(has_slots, run.problem.plants))
        self._plants = NEAREST_PLANTS if has_queues else len(run.problem.plants)

    def build(self, stop: Stop) -> None:
        """Give each order one turn alone."""
        for order in self._unsatisfied(initial_ordering(self._problem).tolist()):
            if self._is_over(stop):
                return
            self._take_turn([order], stop)

    def improve(self, stop: Stop, *, while_it_helps: bool = False) -> None:
        """Pass over the orders again and again, the unsatisfied first."""
        ordering = initial_ordering(self._problem).tolist()
        while not self._is_over(stop):
            cost = self._run.incumbent.best.cost
            for order in self._one_pass(ordering):
                if self._is_over(stop):
                    return
                orders = self._overlapping(order)
                is_solved = self._take_turn(orders, stop)
                if is_solved and len(orders) == len(ordering):
                    return
                self._loads = max(FEWEST_LOADS, self._loads * (1.15 if is_solved else 0.85))
            if self._run.incumbent.best.cost == cost:
                if while_it_helps:
                    return
                self._work *= PATIENCE
            self._draw.shuffle(ordering)

    def _is_over(self, stop: Stop) -> bool:
        return stop.reached(self._taken) or self._run.incumbent.proven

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

    def _take_turn(self, orders: list[int], stop: Stop) -> bool:
        """Whether its model was solved to the end."""
        self._taken += 1
        run = replace(self._run, stop=stop, seed=self._draw.getrandbits(30))
        cutout = Cutout(self._problem, run.incumbent.best, orders, self._plants)
        found: list[list[Trip]] = []
        try:
            outline = Outline(cutout.scope(self._draw), MOST_CHOICES)
            built = ArcModel(outline, MOST_ARCS)
            is_solved = solve_outline(outline, run, Listener(found.append), self._work, built)
        except TooLarge:
            return False
        if found:
            run.incumbent.offer(cutout.whole_plan(found[-1]))
        return is_solved

    def _overlapping(self, centre: int) -> list[int]:
        """The order, and as many as there is room for of those that share most time with it."""
        opens, closes = self._interval(centre)

        def remoteness(order: int) -> float:
            start, end = self._interval(order)
            apart = max(start, opens) - min(end, closes)
            return apart + SHUFFLE_SECONDS * self._draw.random()

        others = sorted(set(range(len(self._problem.orders))) - {centre}, key=remoteness)
        chosen, room = [centre], self._loads - self._load_count(centre)
        for order in others:
            if room <= 0:
                break
            chosen.append(order)
            room -= self._load_count(order)
        return chosen

    def _interval(self, index: int) -> tuple[int, int]:
        order = self._problem.orders[index]
        if order.finish_by < NO_LIMIT:
            return order.start, order.finish_by
        if pours := self._run.incumbent.best.verdict.timeline.by_order[index]:
            return order.start, pours[-1].pour_end
        truck = self._problem.trucks[0]
        pour = order.pour_time(order.load_size(truck, order.volume), truck)
        return order.start, order.start + self._load_count(index) * order.next_due(0, pour)

    def _load_count(self, index: int) -> int:
        order = self._problem.orders[index]
        return -(-order.volume // min(self._largest, order.max_load))
