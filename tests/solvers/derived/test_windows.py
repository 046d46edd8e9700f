from dataclasses import replace

from solvers.derived.windows import allowed_lateness, candidate_loads, with_time_windows
from solvers.problem import NO_LIMIT, Order, Truck

SMALL, LARGE = Truck("S", 6000, unload_seconds=600), Truck("L", 10_000, unload_seconds=900)
ORDER = Order("O", 13_000, start=0, latest_start=1000, max_gap=300)


def windows(order, most_wait=NO_LIMIT):
    loads, _ = candidate_loads(order, [SMALL, LARGE], 100)
    timed = with_time_windows(order, loads, NO_LIMIT, most_wait)
    return [(load.earliest, load.latest) for load in timed]


def test_each_position_has_the_volumes_of_every_mix_of_trucks():
    loads, _ = candidate_loads(ORDER, [SMALL, LARGE], 100)
    assert [load.volumes for load in loads] == [(6000, 10_000), (3000, 6000, 7000), (1000,)]


def test_it_gives_up_beyond_the_most_splits_and_counts_equal_trucks_once():
    trucks = [SMALL, LARGE, replace(SMALL, id="twin", available_from=0)]
    assert candidate_loads(ORDER, trucks, 8)[1] == 8
    assert candidate_loads(ORDER, trucks, 7) is None


def test_windows_open_by_the_shortest_pours_and_close_by_the_longest():
    assert windows(ORDER) == [(0, 1000), (600, 2200), (1200, 3400)]


def test_a_limit_on_the_wait_narrows_them():
    assert windows(ORDER, most_wait=100) == [(0, 100), (600, 1000), (1200, 1900)]


def test_loads_that_cannot_end_in_time_are_dropped():
    assert windows(replace(ORDER, finish_by=1500)) == [(0, 900), (600, 900)]


def test_no_load_follows_a_pour_that_is_too_short_for_the_spacing():
    spaced = replace(ORDER, spacing=1000)
    assert [allowed_lateness(spaced, pour) for pour in (600, 900)] == [-100, 200]
