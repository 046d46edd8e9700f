from itertools import combinations, pairwise

import numpy as np

from solvers.engines.papers.hybrid_ga.overlap import least_overlap, overlap
from solvers.engines.papers.hybrid_ga.slots import Slots
from solvers.engines.papers.hybrid_ga.timetable import draw_up, patterns
from solvers.problem import NO_LIMIT, Plant, Truck, Window
from solvers.solve import solve
from solvers.stop import Stop
from tests.solvers.engines.small_days import MINUTE, ZHANG_1, day


def test_the_papers_first_day_is_served_whole_by_no_more_than_its_19_trucks():
    totals = solve(ZHANG_1, Stop(iterations=25), engine="hybrid_ga").verdict.totals
    assert (totals.unserved_volume, totals.travel) == (0, 3249 * MINUTE)
    assert totals.trucks_used <= 19


def test_with_too_few_trucks_orders_are_served_in_part():
    problem = day(ZHANG_1.orders[:1], [33], [Truck("A", 6000), Truck("B", 6000)])
    assert (
        solve(problem, Stop(iterations=3), engine="hybrid_ga").verdict.totals.served_volume
        == 12_000
    )


def test_overlap_is_the_shared_time_summed_over_pairs():
    draw = np.random.default_rng(0)
    starts = draw.integers(0, 30, (20, 6))
    ends = starts + draw.integers(1, 20, starts.shape)
    expected = [
        sum(
            max(0, min(end[a], end[b]) - max(start[a], start[b]))
            for a, b in combinations(range(6), 2)
        )
        for start, end in zip(starts, ends, strict=True)
    ]
    assert overlap(starts, ends).tolist() == expected


def test_the_search_pulls_two_orders_as_far_apart_as_their_windows_allow():
    starts, leeway = np.array([0, 1800]), np.array([1200, 1200])
    delays = least_overlap(starts, starts + 7200, leeway, np.random.default_rng(0))
    assert delays.tolist() == [0, 1200]


def test_a_load_takes_the_last_free_slot_that_its_patience_allows_or_else_the_next():
    slots = Slots(Plant("P", opens=10, downtime=(Window(410, 500),)), length=100)
    taken = []
    for _ in range(4):
        taken.append(slots.nearest_free(latest=350, patience=150))
        slots.take(taken[-1])
    assert taken == [310, 210, 510, 610]


def test_long_downtime_is_passed_in_one_step_either_way():
    slots = Slots(Plant("P", downtime=(Window(-(10**8), 10**8 + 1),)), length=2)
    assert slots.nearest_free(latest=0, patience=0) == 10**8 + 2
    assert slots.nearest_free(latest=0, patience=NO_LIMIT) == -(10**8) - 2


def test_the_timetable_keeps_every_window_and_gives_no_slot_twice():
    calls = draw_up(ZHANG_1, patterns(ZHANG_1), 1.0, np.random.default_rng(0), Stop())
    assert len({call.load_at for its_calls in calls for call in its_calls}) == 50
    for wanted, its_calls in zip(ZHANG_1.orders, calls, strict=True):
        assert wanted.start <= its_calls[0].pour_at <= wanted.latest_start
        for before, after in pairwise(its_calls):
            gap = after.pour_at - before.pour_at - wanted.unload_seconds
            assert wanted.min_gap <= gap <= wanted.max_gap
