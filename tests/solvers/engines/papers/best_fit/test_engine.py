from itertools import permutations

import numpy as np

from solvers.engines.papers.best_fit.engine import initial_ordering, neighbours
from solvers.engines.papers.placing.orderings import shifted, swapped
from solvers.problem import PRESETS
from solvers.solve import solve
from solvers.stop import Stop
from tests.solvers.engines.small_days import day, order


def test_it_starts_from_deadline_then_volume_then_start():
    orders = [
        order(10, start=5, finish_by=90),
        order(10, start=0, finish_by=90),
        order(20, start=9, finish_by=90),
        order(10, start=9, finish_by=60),
        order(10, start=70),
    ]
    assert initial_ordering(day(orders, [10] * 5, 1)).tolist() == [3, 4, 2, 1, 0]


def test_a_step_looks_at_every_shift_and_swap_once():
    ordering = np.arange(6)
    moves = [(move, *pair) for move in (shifted, swapped) for pair in permutations(range(6), 2)]
    expected = {tuple(move(ordering, one, other)) for move, one, other in moves}
    looked_at = [tuple(move(ordering, one, other)) for move, one, other in neighbours(6)]
    assert sorted(looked_at) == sorted(expected)


def test_the_descent_finds_a_better_ordering_and_ends_by_itself():
    orders = [order(volume, finish_by=15 + volume) for volume in (2, 5, 9, 7)]
    problem = day(orders, [10] * 4, trucks=1, costs=PRESETS["max_volume"])
    first, last = (solve(problem, Stop(iterations=n), engine="best_fit") for n in (1, None))
    assert (first.verdict.totals.served_volume, last.verdict.totals.served_volume) == (2000, 9000)
