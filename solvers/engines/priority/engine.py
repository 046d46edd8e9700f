"""Masoud and Belkasim's priority algorithm (Algorithm 2).

Their site is an order, U its unloading time, and a permutation an ordering.
Each order in turn takes the first free loading slots, a pour every β·U. The paper tries all n!
orderings; here a branch and bound covers them, taking turns with a local search that gives it a
cost to prune by and is all there is on a large day. An iteration is one ordering, or one start
of an ordering, tried.
"""

from __future__ import annotations

import math
import random
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from solvers.engines.placing.orderings import BestOrdering, shifted, swapped
from solvers.engines.placing.schedule import Ordering, Schedule, warm_up
from solvers.problem import Problem
from solvers.run import Run

__all__ = ["run", "warm_up"]

MOST_ORDERINGS = 10**11
"""Beyond this many no pruning would cover them in a time limit that anyone sets."""
NODES_A_TURN = 2000
MOVES_A_TURN = 200
MEMORY = 20
"""The local search accepts a move that is no worse than where it stood so many moves ago."""


def run(run: Run) -> None:
    problem = run.problem
    schedule = Schedule(problem, run.stop, run.options.beta)
    ordering = priority_ordering(problem, run.options.priority_rule)
    best = BestOrdering(run, schedule, ordering)
    kinds = _kinds(problem)
    steps = _wander(best, random.Random(run.seed))
    if _log_orderings(kinds) <= math.log(MOST_ORDERINGS):
        nodes = _cover(best, schedule, np.zeros_like(ordering), ordering.tolist(), kinds)
        steps = _take_turns(nodes, steps)
    while not best.done() and next(steps, False):
        pass
    best.offer()


def priority_ordering(problem: Problem, rule: str) -> Ordering:
    """Shortest unloading first, or tightest gap first; between equals, the earlier start."""

    def rank(index: int) -> tuple[int, int]:
        order = problem.orders[index]
        truck = next(filter(order.admits, problem.trucks), problem.trucks[0])
        unloading = order.pour_time(order.load_size(truck, order.volume), truck)
        gap = order.next_deadline(0, unloading) - unloading
        return gap if rule == "tightest_gap" else unloading, order.start

    return np.array(sorted(range(len(problem.orders)), key=rank), np.int64)


def _kinds(problem: Problem) -> list[int]:
    """For each order, the first one that differs from it in nothing but its id."""
    roads = problem.roads
    first: dict[object, int] = {}
    return [
        first.setdefault((replace(order, id=""), out.tobytes(), back.tobytes()), index)
        for index, (order, out, back) in enumerate(
            zip(problem.orders, roads.to_site.T, roads.from_site, strict=True)
        )
    ]


def _log_orderings(kinds: list[int]) -> float:
    alike = sum(math.lgamma(count + 1) for count in Counter(kinds).values())
    return math.lgamma(len(kinds) + 1) - alike


def _take_turns(nodes: Iterator[bool], moves: Iterator[bool]) -> Iterator[bool]:
    for count, node in enumerate(nodes, start=1):
        yield node
        if count % NODES_A_TURN == 0:
            yield from islice(moves, MOVES_A_TURN)


def _cover(
    best: BestOrdering, schedule: Schedule, ordering: Ordering, left: list[int], kinds: list[int]
) -> Iterator[bool]:
    """Try each way to end `ordering` with the orders `left`, but for those that cannot win."""
    depth = len(ordering) - len(left)
    tried = set()
    for place, order in enumerate(left):
        if kinds[order] in tried:
            continue
        tried.add(kinds[order])
        ordering[depth] = order
        if len(left) == 1:
            best.consider(ordering, best.to_beat)
            yield True
            return
        best.tried += 1
        promising = schedule.promising(ordering, depth + 1, best.to_beat)
        yield True
        if promising:
            yield from _cover(best, schedule, ordering, left[:place] + left[place + 1 :], kinds)


def _wander(best: BestOrdering, draw: random.Random) -> Iterator[bool]:
    """Random shifts and swaps under late acceptance (Burke and Bykov, 2017)."""
    current, cost = best.ordering, best.cost
    recent = deque([cost] * MEMORY, MEMORY)
    while True:
        move = draw.choice((shifted, swapped))
        moved = move(current, *draw.sample(range(len(current)), 2))
        cutoff = max(cost, recent[0]) + 1e-6
        if (found := best.consider(moved, cutoff)) < cutoff:
            current, cost = moved, found
        recent.append(cost)
        yield True
