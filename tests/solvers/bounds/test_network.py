"""The network under a producer's rules and with bays: what it sees, and that it stays a bound."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.bounds.cells import cells_of
from solvers.bounds.load_tables import load_tables_of
from solvers.bounds.quick import quick_bound
from solvers.bounds.tighten import lower_bound
from solvers.checker import check
from solvers.plan import Trip
from solvers.problem import PRESETS, Order, Plant, Roads, WorkRules
from solvers.stop import Stop
from tests.exhaustive import tiny_producer_case
from tests.exhaustive.producer_days import RULES
from tests.random_problems import HOUR, MINUTE, random_problem, with_producer_rules
from tests.solvers.bounds.days import day, network_bound, rush
from tests.solvers.engines.search.days import searched

BALANCED, PRODUCER = PRESETS["balanced"], PRESETS["producer"]


def settled(problem):
    """With the cost of the search's plan."""
    found = searched(problem)
    return lower_bound(problem, Stop(60), found.trips), found.cost


def paid(problem, **rules):
    trucks = tuple(replace(truck, work_rules=WorkRules(**rules)) for truck in problem.trucks)
    return replace(problem, trucks=trucks)


def test_it_counts_the_wait_of_trucks_that_queue_for_a_bay():
    problem = day(rush(3), trucks=3, costs=BALANCED)
    problem = replace(problem, plants=(Plant("P", load_seconds=5 * MINUTE),))
    bound, cost = settled(problem)
    assert cost == 3 * 20 + 3 * 60 + 5 + 10
    assert bound == pytest.approx(cost, abs=0.5)


def test_it_counts_the_pay_of_a_driver_who_waits_between_trips():
    orders = [Order(f"O{at}", 8000, at, latest_start=at) for at in (0, 40 * MINUTE)]
    problem = paid(day(orders, trucks=2, costs=PRODUCER), start_seconds=10 * MINUTE)
    bound, cost = settled(problem)
    assert cost == 30 + 0.5 * 40 + 10 + 30 + 10 + 30
    assert quick_bound(problem) <= cost - 10
    assert bound == pytest.approx(cost, abs=0.5)


def test_it_counts_the_trucks_that_fitted_loads_need_at_once():
    orders = [Order(name, 16_000, 0, latest_start=0, rate=30_000) for name in "AB"]
    problem = replace(day(orders, trucks=6, costs=BALANCED), min_load=1000)
    bound, cost = settled(problem)
    assert quick_bound(problem) < 0.8 * cost < 0.95 * cost < bound <= cost


def test_a_small_load_that_is_a_short_cut_between_plants_does_not_beat_it():
    """From site B the way to plant Q is long, but for a second load to site A."""
    far = 5 * HOUR
    orders = [
        Order("A", 2000, 0, 0, plants=frozenset({0}), unload_seconds=MINUTE, max_gap=far),
        Order("B", 8000, 25 * MINUTE, latest_start=25 * MINUTE, plants=frozenset({0})),
        Order("C", 8000, 2 * HOUR, latest_start=2 * HOUR, plants=frozenset({1})),
    ]
    roads = Roads(
        to_site=np.full((2, 3), 600),
        from_site=np.array([[600, 600], [600, far], [600, 600]]),
        between=np.array([[0, far], [far, 0]]),
    )
    plants = (Plant("P", load_seconds=0), Plant("Q", load_seconds=0))
    problem = replace(day(orders, 1, BALANCED), plants=plants, roads=roads, fitted=True)
    loads = [(0, 0, 1000, 0), (1, 0, 8000, 25), (0, 0, 1000, 55), (2, 1, 8000, 120)]
    trips = [Trip(o, 0, plant, v, at * MINUTE - 600, at * MINUTE) for o, plant, v, at in loads]
    verdict = check(problem, trips)
    assert verdict.valid and verdict.totals.unserved_volume == 0
    assert lower_bound(problem, Stop(60)) <= verdict.cost


@pytest.mark.parametrize("seed", range(2 * len(RULES)))
def test_it_is_not_above_the_optimum_of_a_tiny_day_under_rules(seed):
    problem, best = tiny_producer_case(seed)
    assert max(network_bound(problem, level) for level in (0, -1)) <= best.cost + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_nor_above_a_searched_plan_whatever_the_cells(seed):
    step = 1 if seed % 2 else MINUTE
    problem = with_producer_rules(random_problem(seed, orders=5, trucks=6, step=step), seed, step)
    cost = searched(problem).cost
    assert max(network_bound(problem, level, 150) for level in (0, -1)) <= cost + 1e-6


def test_a_long_day_of_many_stages_gets_wider_cells():
    def narrowest(loads):
        orders = [Order("O", loads * 8000, 0)]
        return cells_of(load_tables_of(day(orders, trucks=3)))[-1]

    assert narrowest(10).exact
    assert narrowest(10_000).last * 10_000 <= 8_100_000
