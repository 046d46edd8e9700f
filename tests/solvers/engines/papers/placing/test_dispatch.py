from itertools import count

import pytest

from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem
from tests.solvers.engines.small_days import day, order, pours


@pytest.mark.parametrize("engine", ["greedy", "hybrid_ga"])
def test_no_plan_is_rejected_on_crowded_days(engine):
    for seed in range(80):
        problem = random_problem(seed, orders=10, trucks=5, plants=3, loads=4)
        assert solve(problem, Stop(iterations=2), seed, engine=engine).rejected == (), seed


def test_an_order_that_breaks_off_frees_its_truck_for_the_others():
    orders = [order(30, max_gap=5), order(10, start=1, latest_start=1), order(10, start=2)]
    trips = solve(day(orders, [30, 10, 10], trucks=2), Stop(), engine="greedy").trips
    assert [pours(trips, index) for index in (1, 2)] == [[1], [2]]


def test_a_pass_that_is_cancelled_keeps_the_orders_it_has_finished():
    problem = day([order(20, start=100 * n) for n in range(5)], [10] * 5, trucks=3)
    asked = count()
    result = solve(problem, Stop(cancelled=lambda: next(asked) >= 5), engine="greedy")
    assert sorted(trip.order for trip in result.trips) == [0, 0, 1, 1]
