"""What the search and the bounds make of traffic."""

from dataclasses import replace

import pytest

from solvers.bounds.quick import quick_bound
from solvers.bounds.tighten import lower_bound
from solvers.checker import check
from solvers.derived.free_flow import free_flow
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, Costs, Order, Period, Traffic
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import HOUR, MINUTE, random_problem, with_traffic
from tests.solvers.engines.search.days import (
    full_day_in_traffic,
    producer_day_in_traffic,
    searched,
)
from tests.solvers.live.days import TEN, day


@pytest.mark.parametrize("make_day", [full_day_in_traffic, producer_day_in_traffic])
def test_a_plan_is_valid_in_free_flow_and_no_dearer_so_bounds_hold(make_day):
    for seed in range(60):
        problem = make_day(seed)
        best = searched(problem, 300)
        relaxed = check(free_flow(problem), best.trips, best.pump_jobs)
        assert relaxed.valid, seed
        assert quick_bound(problem) <= relaxed.cost + 1e-6 <= best.cost + 2e-6, seed


def test_the_tightened_bound_is_below_the_best_plan_and_above_the_quick_one():
    raised = 0
    for seed in range(12):
        problem = with_traffic(random_problem(seed), seed)
        best = searched(problem, 3000)
        bound = lower_bound(problem, Stop(0.1), best.trips)
        assert quick_bound(problem) <= bound <= best.cost + 1e-6, seed
        raised += bound > quick_bound(problem)
    assert raised


def test_it_finds_the_cheapest_time_for_one_load_whatever_the_periods():
    """Against every minute of loading, with the site's wait too dear to trade for driving."""
    put_off = 0
    for seed in range(40):
        order = Order("A", 8000, 8 * HOUR, max_age=(45 + seed) * MINUTE)
        problem = with_traffic(replace(day([order]), costs=Costs(1e6, 0, 50)), seed)
        plans = []
        for load in range(6 * HOUR, 16 * HOUR, MINUTE):
            drive = int(problem.roads.to_site[0, 0])
            arrives = problem.traffic.arrival(load + problem.plants[0].load_seconds, drive)
            plans.append(check(problem, [Trip(0, 0, 0, 8000, load, max(arrives, order.start))]))
        best = min((plan for plan in plans if plan.valid), key=lambda plan: plan.cost)
        put_off += best.totals.site_wait > 0
        assert searched(problem, 50).cost <= best.cost + 2, seed
    assert put_off > 3


def test_fitted_loads_are_smaller_in_the_rush_hour_and_full_after_it():
    order = Order("A", 32_000, TEN, latest_start=TEN, rate=8000)
    jam = Traffic((Period(0, TEN + HOUR, 2.25),))
    problem = replace(day([order], trucks=4), fitted=True, traffic=jam)
    result = searched(problem)
    volumes = [trip.volume for trip in sorted(result.trips, key=lambda trip: trip.pour_start)]
    assert (sum(volumes), max(volumes)) == (32_000, 8000)
    assert volumes[0] <= 5333


def test_fitted_loads_wait_for_the_end_of_a_jam_that_none_would_survive():
    order = Order("A", 8000, TEN, rate=24_000, latest_start=NO_LIMIT)
    jam = Traffic((Period(0, TEN + 2 * HOUR, 5),))
    result = searched(replace(day([order]), fitted=True, traffic=jam), 0)
    assert result.verdict.totals.unserved_volume == 0


def test_a_plan_that_loads_early_to_beat_the_jam_is_not_made_dearer():
    jam = Traffic((Period(TEN - 30 * MINUTE, TEN, 5),))
    problem = replace(day([Order("A", 8000, TEN)]), traffic=jam, costs=Costs(truck_wait=0))
    early = (Trip(0, 0, 0, 8000, TEN - HOUR, TEN),)
    result = solve(problem, Stop(iterations=0), start=early, engine="search")
    assert result.cost == check(problem, early).cost
