from itertools import permutations

import numpy as np
import pytest

from solvers.engines.papers.placing.schedule import Schedule
from solvers.engines.papers.priority.engine import priority_ordering
from solvers.engines.papers.priority.enumeration import Enumeration
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem
from tests.solvers.engines.small_days import MASOUD_1, MASOUD_2, day, order, pours


@pytest.mark.parametrize(("problem", "wait"), [(MASOUD_1, 195), (MASOUD_2, 885)])
def test_it_reaches_the_papers_waits_and_then_ends_by_itself(problem, wait):
    result = solve(problem, Stop(), engine="priority")
    assert (result.cost, result.verdict.totals.unserved_volume) == (wait, 0)


def test_the_first_ordering_gives_the_papers_sequence_for_its_second_instance():
    trips = solve(MASOUD_2, Stop(iterations=1), engine="priority").trips
    sequence = [trip.order + 1 for trip in sorted(trips, key=lambda trip: trip.load_start)]
    assert sequence == [1, 2, 3, 4] * 5 + [5, 6, 7, 8] * 5 + [9] * 5


def test_pruning_loses_no_ordering_that_is_better():
    for seed in range(60):
        problem = random_problem(seed, orders=5, plants=3)
        schedule, orderings = Schedule(problem), permutations(range(len(problem.orders)))
        least = min(schedule.cost_of(np.array(ordering)) for ordering in orderings)
        assert solve(problem, Stop(), engine="priority").cost <= least + 1e-4, seed


def nodes(kinds, depth):
    problem = day([order(volume) for volume in kinds], [10] * len(kinds), trucks=1)
    enumeration = Enumeration(problem, np.arange(len(kinds)))
    orderings = [enumeration.ordering()]
    while enumeration.advance(depth):
        orderings.append(enumeration.ordering())
    assert all(sorted(ordering) == list(range(len(kinds))) for ordering in orderings)
    return [tuple(kinds[index] for index in ordering[:depth]) for ordering in orderings]


@pytest.mark.parametrize("depth", range(6))
def test_every_start_of_an_ordering_is_covered_once_with_like_orders_as_one(depth):
    kinds = [1, 2, 1, 3, 2]
    assert nodes(kinds, depth) == sorted(set(permutations(kinds, depth)))


def test_a_thousand_like_orders_have_one_ordering():
    problem = day([order(10)] * 1100, [10] * 1100, trucks=1)
    assert len(solve(problem, Stop(), engine="priority").trips) > 10


def test_on_a_day_too_large_to_cover_it_improves_on_the_priority_order():
    problem = random_problem(1, orders=40, trucks=12)
    first, later = (solve(problem, Stop(iterations=n), engine="priority") for n in (1, 500))
    assert later.cost < first.cost


@pytest.mark.parametrize(
    ("rule", "expected"), [("shortest_unloading", [1, 2, 0]), ("tightest_gap", [2, 0, 1])]
)
def test_each_rule_has_its_own_priority_order(rule, expected):
    orders = [
        order(10, unload_seconds=30, max_gap=20),
        order(10, unload_seconds=10),
        order(10, unload_seconds=20, max_gap=5),
    ]
    assert priority_ordering(day(orders, [10] * 3, 3), rule).tolist() == expected


@pytest.mark.parametrize(("beta", "step"), [(1, 20), (1.5, 30), (9, 35)])
def test_beta_spaces_the_pours_as_far_as_the_largest_gap_allows(beta, step):
    problem = day([order(30, unload_seconds=20, max_gap=15)], [10], trucks=3)
    result = solve(problem, Stop(), engine="priority", options=Options(beta=beta))
    assert pours(result.trips) == [0, step, 2 * step]
