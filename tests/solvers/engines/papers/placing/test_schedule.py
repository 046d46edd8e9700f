from dataclasses import replace

import numpy as np
import pytest

from solvers.checker import check
from solvers.engines.papers.placing.orderings import shifted, swapped
from solvers.engines.papers.placing.schedule import Schedule
from solvers.problem import PRESETS, Costs, Plant, Truck, Window
from solvers.stop import Stop
from tests.random_problems import random_problem
from tests.solvers.engines.small_days import MINUTE, day, order, pours


def placed(problem):
    schedule = Schedule(problem)
    schedule.cost_of(np.arange(len(problem.orders)))
    assert check(problem, schedule.trips()).violations == []
    return schedule.trips()


def test_any_ordering_gives_a_valid_plan_at_the_checkers_cost_whatever_was_placed_before():
    for seed in range(300):
        problem = random_problem(seed, orders=10, trucks=6, plants=3, loads=4)
        draw, schedule = np.random.default_rng(seed), Schedule(problem)
        ordering = draw.permutation(len(problem.orders))
        schedule.cost_of(ordering)
        ordering = shifted(ordering, *draw.integers(len(ordering), size=2))
        cost, fresh = schedule.cost_of(ordering), Schedule(problem)
        verdict = check(problem, schedule.trips())
        assert verdict.violations == [], seed
        assert cost == pytest.approx(verdict.cost), seed
        assert fresh.cost_of(ordering, cutoff=cost + 1e-3) == cost, seed
        assert fresh.trips() == schedule.trips(), seed


def test_the_earliest_truck_wins_then_the_least_waste_then_the_largest():
    trucks = [Truck("late", 25_000, available_from=MINUTE)]
    trucks += [Truck(f"T{size}", size * 1000, available_from=0) for size in (30, 10, 20, 6)]
    problem = day([order(25)], [0], trucks, costs=PRESETS["max_volume"])
    assert [trucks[trip.truck].id for trip in placed(problem)] == ["T20", "T6"]


def test_chaining_puts_earlier_pours_off_until_the_last_can_follow():
    trucks = [Truck("A", 10_000), Truck("B", 10_000), Truck("C", 10_000, available_from=3600)]
    problem = day([order(30, unload_seconds=10, max_gap=5)], [30], trucks)
    # A is back on site 70 minutes after its pour begins, so the third load is C's, at 90.
    assert pours(placed(problem)) == [60, 75, 90]


@pytest.mark.parametrize(("allow_partial", "expected"), [(False, []), (True, [0])])
def test_an_order_that_no_chaining_can_save_is_given_up(allow_partial, expected):
    problem = day([order(20, 0, allow_partial, max_gap=5)], [30], trucks=1)
    assert pours(placed(problem)) == expected


@pytest.mark.parametrize(("bays", "loadings"), [(1, [-25, -20, -15]), (2, [-20, -15, -15])])
def test_a_load_that_finds_the_bays_taken_is_loaded_early_and_not_poured_late(bays, loadings):
    trips = placed(day([order(10)] * 3, [10] * 3, 3, Plant("P", bays=bays)))
    assert sorted(trip.load_start / MINUTE for trip in trips) == loadings
    assert {trip.pour_start for trip in trips} == {0}


def test_a_trip_goes_after_a_break_that_it_would_run_into():
    truck = Truck("T", 10_000, downtime=(Window(24 * MINUTE, 40 * MINUTE),))
    assert pours(placed(day([order(10)], [10], [truck]))) == [50]


def test_a_later_order_fills_a_gap_earlier_in_a_trucks_day():
    trips = placed(day([order(10, start=35), order(10)], [10, 10], trucks=1))
    assert (pours(trips, 0), pours(trips, 1)) == ([35], [0])


def test_an_order_that_costs_more_to_serve_than_to_refuse_is_left_out():
    problem = day([order(10), order(10)], [4, 6], trucks=2)
    trips = placed(replace(problem, costs=Costs(1, 0, 0, 0, travel=1, truck=0)))
    assert [trip.order for trip in trips] == [0]


def test_a_large_day_is_placed_in_stretches_and_can_be_halted_between_them():
    problem = day([order(10, start=minute) for minute in range(1200)], [10] * 1200, trucks=1000)
    halted = Schedule(problem, Stop(cancelled=lambda: True))
    assert halted.cost_of(np.arange(1200)) == np.inf
    whole, part = placed(problem), halted.trips()
    assert 0 < len(part) < len(whole) == 1200
    assert part == whole[: len(part)]


def test_moves_leave_their_ordering_alone():
    ordering = np.arange(5)
    assert shifted(ordering, 1, 3).tolist() == [0, 2, 3, 1, 4]
    assert shifted(ordering, 3, 0).tolist() == [3, 0, 1, 2, 4]
    assert swapped(ordering, 1, 3).tolist() == [0, 3, 2, 1, 4]
    assert ordering.tolist() == [0, 1, 2, 3, 4]
