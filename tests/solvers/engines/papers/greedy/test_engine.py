from solvers.problem import Plant
from solvers.solve import solve
from solvers.stop import Stop
from tests.solvers.engines.small_days import MASOUD_1, MINUTE, day, order


def walk(problem):
    result = solve(problem, Stop(), engine="greedy")
    in_turn = sorted(result.trips, key=lambda trip: trip.load_start)
    return [trip.order + 1 for trip in in_turn], result.verdict.totals


def test_the_papers_first_example():
    orders = [order(20, unload_seconds=20, max_gap=0)] * 2
    sequence, totals = walk(day(orders, [10, 20], 4, Plant("P", opens=0, load_seconds=600)))
    assert sequence == [1, 2, 1, 2]
    assert (totals.site_wait, totals.truck_wait) == (60 * MINUTE, 0)


def test_an_unvisited_site_costs_nothing_so_each_is_visited_before_any_is_again():
    assert walk(MASOUD_1)[0][:8] == [1, 2, 3, 4, 5, 1, 2, 3]


def test_a_site_that_is_wanted_later_does_not_hold_up_the_others():
    assert walk(day([order(10, start=200), order(30)], [10, 10], 3))[0] == [2, 2, 2, 1]
