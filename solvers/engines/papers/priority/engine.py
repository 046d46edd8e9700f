"""Masoud and Belkasim's priority algorithm (Algorithm 2).

Their site is an order, U its unloading time, and a permutation an ordering.
Each order in turn takes the first free loading slots, a pour every β·U. The paper tries all n!
orderings; here a branch and bound covers them, interleaved with a local search that gives it a
cost to prune by and is all there is on a large day. An iteration is one ordering tried.
"""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solvers.derived.loads import full_load
from solvers.engines.papers.placing.orderings import BestOrdering, shifted, swapped
from solvers.engines.papers.placing.ranking import truck_rank
from solvers.engines.papers.placing.schedule import Ordering, Schedule, warm_up
from solvers.engines.papers.priority.enumeration import Enumeration
from solvers.problem import Problem
from solvers.run import Run

__all__ = ["run", "warm_up"]

FEW_ORDERINGS = 10**4
"""So few are enumerated before a local search would be of any help."""
MOST_ORDERINGS = 10**11
"""Beyond this many no pruning would cover them in a time limit that anyone sets."""
NODES_A_ROUND = 1000
MOVES_A_ROUND = 200
"""How the branch and bound and the local search share the work."""

HISTORY_LENGTH = 20
"""The local search accepts a move that is no worse than where it stood so many moves ago."""


def run(run: Run) -> None:
    problem = run.problem
    schedule = Schedule(problem, run.stop, run.options.beta)
    ordering = priority_ordering(problem, run.options.priority_rule)
    best = BestOrdering(run, schedule, ordering)
    enumeration = Enumeration(problem, ordering)
    nodes, moves = (
        _branch_and_bound(best, schedule, enumeration),
        _late_acceptance(best, random.Random(run.seed)),
    )
    if enumeration.log_count <= math.log(FEW_ORDERINGS):
        steps = nodes
    elif enumeration.log_count <= math.log(MOST_ORDERINGS):
        steps = _interleave(nodes, moves)
    else:
        steps = moves
    while not best.done() and next(steps, False):
        pass
    best.offer()


def priority_ordering(problem: Problem, rule: str) -> Ordering:
    """Shortest unloading first, or tightest gap first; between equals, the earlier start."""
    trucks = sorted(problem.trucks, key=truck_rank)

    def rank(index: int) -> tuple[int, int]:
        order = problem.orders[index]
        truck = next(filter(order.admits, trucks), trucks[0])
        unloading = full_load(order, truck).pour_seconds
        gap = order.next_deadline(0, unloading) - unloading
        return gap if rule == "tightest_gap" else unloading, order.start

    return np.array(sorted(range(len(problem.orders)), key=rank), np.int64)


def _interleave(nodes: Iterator[bool], moves: Iterator[bool]) -> Iterator[bool]:
    for count, step in enumerate(nodes):
        yield step
        if count % NODES_A_ROUND == 0:
            yield from islice(moves, MOVES_A_ROUND)


def _branch_and_bound(
    best: BestOrdering, schedule: Schedule, enumeration: Enumeration
) -> Iterator[bool]:
    """Once the start of an ordering cannot win, all that begin like it are passed over."""
    while True:
        best.consider(enumeration.ordering(), best.to_beat)
        if not enumeration.advance(schedule.depth):
            return
        yield True


def _late_acceptance(best: BestOrdering, draw: random.Random) -> Iterator[bool]:
    """Random shifts and swaps under late acceptance (Burke and Bykov, 2017)."""
    current, cost = best.ordering, best.cost
    recent = deque([cost] * HISTORY_LENGTH, HISTORY_LENGTH)
    while True:
        move = draw.choice((shifted, swapped))
        moved = move(current, *draw.sample(range(len(current)), 2))
        cutoff = max(cost, recent[0]) + 1e-6
        if (found := best.consider(moved, cutoff)) < cutoff:
            current, cost = moved, found
        recent.append(cost)
        yield True
