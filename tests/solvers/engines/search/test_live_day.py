from dataclasses import replace

import pytest

from solvers.checker import check
from solvers.plan import Lock
from solvers.problem import PRESETS, Truck
from tests.exhaustive import live_case
from tests.solvers.engines.search.days import searched
from tests.solvers.engines.small_days import MINUTE, day, order, pours


def under_way(problem, trips, now):
    """The day at `now`, with the trips that have begun loading locked."""
    locks = tuple(
        Lock(str(d.index), d.trip, d.load_end, d.arrive, d.pour_end, d.wash_end)
        for d in check(problem, trips).timeline.deliveries
        if d.trip.load_start < now
    )
    return replace(problem, now=now, locks=locks, baseline=tuple(trips))


@pytest.mark.parametrize("objective", ["balanced", "max_volume"])
def test_after_a_cold_joint_the_overdue_load_goes_before_a_new_order(objective):
    orders = [order(20, max_gap=5), order(10, start=50, latest_start=60)]
    problem = day(orders, [20, 10], 2, costs=PRESETS[objective])
    morning = searched(problem).trips
    live = under_way(problem, morning, now=min(trip.load_start for trip in morning) + 1)
    driver = live.locks[0].trip.truck
    trucks = [replace(t, out_of_service=number != driver) for number, t in enumerate(live.trucks)]
    result = searched(replace(live, trucks=tuple(trucks)))
    first, second = pours(result.trips)
    assert second - first == 15 + 20 + 20
    assert result.verdict.overdue == (55 - 20) * MINUTE


def test_an_order_left_short_on_purpose_is_not_finished_at_any_price():
    urgent = replace(order(10, start=50, latest_start=60), priority=10)
    truck = Truck("T", 10_000, start=0, available_until=120 * MINUTE)
    orders = [order(20, allow_partial=True, latest_start=0, max_gap=45), urgent]
    problem = day(orders, [20, 20], [truck], costs=PRESETS["balanced"])
    morning = searched(problem)
    assert [len(pours(morning.trips, index)) for index in (0, 1)] == [1, 1]
    assert searched(under_way(problem, morning.trips, now=0)).trips == morning.trips


def test_with_everything_locked_there_is_nothing_to_search():
    problem = day([order(20)], [20], 2, costs=PRESETS["balanced"])
    morning = searched(problem)
    result = searched(under_way(problem, morning.trips, now=600 * MINUTE), iterations=10**12)
    assert sorted(result.trips) == sorted(morning.trips)
    assert result.optimal


def test_it_finds_the_optimum_of_nearly_every_tiny_live_day():
    results = [(searched(problem), best) for problem, best in map(live_case, range(15))]
    assert all(result.verdict.rank[:2] == (0, 0) for result, _ in results)
    assert sum(result.cost > best.cost * 1.001 + 1e-6 for result, best in results) <= 1
