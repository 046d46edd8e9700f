"""Kinable, Wauters and Vanden Berghe's best fit under steepest descent (2014, section 4.1).

Their customer is an order, a visit is a trip, and the permutation π is an ordering. Algorithm 2
itself, with chaining, is `placing.orders`. An iteration is one ordering tried.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from solvers.engines.papers.placing.orderings import BestOrdering, shifted, swapped
from solvers.engines.papers.placing.schedule import Ordering, Schedule, warm_up
from solvers.problem import NO_LIMIT, Problem
from solvers.run import Run

__all__ = ["run", "warm_up"]

Move = tuple[Callable[[Ordering, int, int], Ordering], int, int]

STEP_EFFORT = 50_000_000
"""Pairings of a load, a truck and a plant that one step may weigh before it settles for the best
move so far. A day of 50 orders and 20 trucks stays under it; on a far larger one a single full
step would outlast any time limit."""


def run(run: Run) -> None:
    schedule = Schedule(run.problem, run.stop)
    best = BestOrdering(run, schedule, initial_ordering(run.problem))
    _descend(best, STEP_EFFORT // schedule.effort)
    best.offer()


def initial_ordering(problem: Problem) -> Ordering:
    """Earliest deadline, then largest volume, then earliest start.

    An order with no `finish_by` takes its start for a deadline.
    """

    def urgency(index: int) -> tuple[int, int, int]:
        order = problem.orders[index]
        deadline = order.finish_by if order.finish_by < NO_LIMIT else order.start
        return deadline, -order.volume, order.start

    return np.array(sorted(range(len(problem.orders)), key=urgency), np.int64)


def neighbours(size: int) -> Iterator[Move]:
    """Every shift and swap, the short ones first."""
    for distance in range(1, size):
        for first in reversed(range(size - distance)):
            yield swapped, first, first + distance
            if distance > 1:
                yield shifted, first, first + distance
                yield shifted, first + distance, first


def _descend(best: BestOrdering, moves_a_step: int) -> None:
    """Move to the best neighbour until none is better. A step goes on where the last left off."""
    size = len(best.ordering)
    all_moves = (size - 1) ** 2 + (size - 1) * (size - 2) // 2
    centre, seen = best.ordering, 0
    while size > 1:
        for move, origin, target in neighbours(size):
            if best.done() or seen == all_moves:
                return
            best.consider(move(centre, origin, target), best.to_beat)
            seen += 1
            if best.ordering is not centre and seen >= min(all_moves, moves_a_step):
                centre, seen = best.ordering, 0
