from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solvers.checker import check
from solvers.live.quote import SPACING, quote, starting_at
from solvers.plan import PumpJob, Trip
from solvers.problem import Costs, Order, Plant, Pump, Roads, Truck, Window, WorkRules
from tests.random_problems import HOUR, MINUTE, random_problem, with_producer_rules, with_traffic
from tests.solvers.live.days import TEN, day

ASKED = Order("Q", 8000, TEN)


def starts(result):
    return [(offer.start - TEN) // MINUTE for offer in result.offers]


def test_an_empty_day_offers_the_time_asked_and_its_neighbours():
    result = quote(day([ASKED]), [], 0)

    assert starts(result) == [0, 15, -15, 30, -30]
    assert {offer.extra_cost for offer in result.offers} == {60 + 2 * 20}
    assert result.reason is None


def test_a_busy_truck_is_offered_just_before_and_just_after_its_trip():
    planned = Trip(1, 0, 0, 8000, TEN - 25 * MINUTE, TEN)

    result = quote(day([ASKED, Order("A", 8000, TEN)]), [planned], 0)

    assert starts(result) == [60, -60, 75, -75, 90]
    assert result.offers[0].extra_cost == 2 * 20


def test_a_pour_is_held_back_so_that_the_first_truck_returns_in_time():
    order = replace(ASKED, volume=24_000, max_gap=15 * MINUTE)

    offer = quote(day([order], trucks=2), [], 0).offers[0]

    assert [(trip.pour_start - TEN) // MINUTE for trip in offer.trips] == [0, 30, 60]


def test_loading_goes_early_to_miss_plant_downtime_and_the_wait_is_charged():
    plant = Plant("P", downtime=(Window(TEN - 30 * MINUTE, TEN),))

    offer = quote(day([ASKED], plant=plant), [], 0).offers[0]

    assert (offer.start, offer.trips[0].load_start) == (TEN, TEN - 35 * MINUTE)
    assert offer.extra_cost == 60 + 2 * 20 + 10


def test_nothing_loads_before_now_or_starts_after_the_latest_start():
    problem = day([replace(ASKED, latest_start=TEN + HOUR)], now=TEN + 10)

    assert starts(quote(problem, [], 0)) == [26, 41, 56]


def test_the_extra_cost_leaves_out_huge_penalties():
    problem = day([ASKED], costs=Costs(unserved_volume=1e12, travel=0.001, truck=0))

    assert quote(problem, [], 0).offers[0].extra_cost == 0.04


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"requires": frozenset({"conveyor"})}, "no_suitable_truck"),
        ({"max_age": 30 * MINUTE}, "too_far_for_age"),
        ({"volume": 16_000, "max_gap": 0}, "cannot_fit_alone"),
        ({"latest_start": TEN}, "crowded_out"),
    ],
)
def test_no_offer_comes_with_its_reason(change, code):
    problem = day([replace(ASKED, **change), Order("A", 8000, TEN)])
    problem = replace(problem, trucks=(Truck("T", 8000, available_from=9 * HOUR),))

    result = quote(problem, [Trip(1, 0, 0, 8000, TEN - 25 * MINUTE, TEN)], 0)

    assert (result.offers, result.reason.code) == ([], code)


def test_every_offer_on_random_days_is_valid_and_priced_as_the_checker_prices_it(caplog):
    offered = 0
    for seed in range(16):
        problem, trips = random_problem(seed, plants=3), []
        problem = replace(problem, costs=Costs(0, 0))
        for order in range(len(problem.orders)):
            result = quote(problem, trips, order)
            assert bool(result.offers) != bool(result.reason)
            assert all(abs(a.start - b.start) >= SPACING for a, b in combinations(result.offers, 2))
            for offer in result.offers:
                verdict = check(starting_at(problem, order, offer.start), [*trips, *offer.trips])
                assert verdict.valid
                assert verdict.cost == pytest.approx(check(problem, trips).cost + offer.extra_cost)
            if result.offers:
                offered += 1
                problem = starting_at(problem, order, result.offers[0].start)
                trips += result.offers[0].trips
    assert offered > 30
    assert not caplog.records


def test_a_start_is_a_whole_minute_even_where_the_first_pour_had_to_be_put_off():
    trucks = Truck("T", 8000), Truck("U", 8000, available_from=TEN + HOUR + 7)
    problem = replace(day([replace(ASKED, volume=16_000, max_gap=0)]), trucks=trucks)
    assert starts(quote(problem, [], 0)) == [71, 86, 101, 116, 131]


def test_one_plant_is_chosen_that_can_supply_the_whole_order():
    problem = day([replace(ASKED, volume=24_000, single_plant=True, latest_start=TEN)], trucks=3)
    drives = np.array([[10 * MINUTE], [20 * MINUTE]])
    plants = Plant("near", opens=9 * HOUR, closes=TEN), Plant("far")
    roads = Roads(drives, drives.T, np.zeros((2, 2), np.int64))
    offer = quote(replace(problem, plants=plants, roads=roads), [], 0).offers[0]
    assert offer.start == TEN
    assert len({trip.plant for trip in offer.trips}) == 1


def test_a_plan_with_part_loads_and_a_broken_rule_is_left_as_it_is_and_quoted_against():
    parts = [Trip(1, 0, 0, 2000, TEN + at * HOUR - 25 * MINUTE, TEN + at * HOUR) for at in range(4)]
    problem = day([ASKED, Order("A", 8000, TEN)])
    assert not check(problem, parts).valid
    assert starts(quote(problem, parts, 0))[0] == -60


PLANNED = Trip(1, 0, 0, 8000, TEN - 25 * MINUTE, TEN)


def test_a_pump_is_offered_once_it_has_washed_driven_and_set_up_and_before():
    orders = [replace(ASKED, pump_reach=24_000), Order("A", 8000, TEN, pump_reach=24_000)]
    problem = day(orders, trucks=2, pumps=(Pump("short", 18_000), Pump("B", 32_000)))
    result = quote(problem, [PLANNED], 0, [PumpJob(1, 1)])
    assert starts(result)[:2] == [15 + 30 + 40 + 45, -(15 + 30 + 40 + 45)]
    assert {offer.pump for offer in result.offers} == {1}


def test_an_offer_leaves_the_driver_a_break_and_counts_the_pay():
    problem = day([ASKED, Order("A", 8000, TEN)])
    rules = WorkRules(break_seconds=30 * MINUTE, break_after=100 * MINUTE)
    problem = replace(problem, trucks=(replace(problem.trucks[0], work_rules=rules),))
    result = quote(problem, [PLANNED], 0)
    assert starts(result)[:2] == [90, -90]
    assert result.offers[0].extra_cost == 2 * 20 + 90


def test_a_second_mix_is_offered_only_where_it_leaves_no_cold_joint():
    orders = [replace(ASKED, after=1), Order("A", 8000, TEN, max_gap=20 * MINUTE)]
    assert starts(quote(day(orders, trucks=2), [PLANNED], 0)) == [15, 30]
    assert quote(day(orders, trucks=2), [], 0).reason.code == "follows_unserved"
    refused = quote(day(orders), [PLANNED], 0).reason
    assert (refused.code, "go on from order A" in refused.message) == ("crowded_out", True)


@pytest.mark.parametrize("in_traffic", [False, True])
def test_offers_under_a_producers_rules_pass_the_checker_one_after_another(in_traffic, caplog):
    offered = 0
    for seed in range(30):
        problem, trips, jobs = with_producer_rules(random_problem(seed), seed), [], []
        problem = with_traffic(problem, seed) if in_traffic else problem
        for index in (i for i, order in enumerate(problem.orders) if not order.withdrawn):
            for offer in quote(problem, trips, index, jobs).offers[:1]:
                problem, offered = starting_at(problem, index, offer.start), offered + 1
                trips += offer.trips
                jobs += [] if offer.pump is None else [PumpJob(offer.pump, index)]
                assert check(problem, trips, jobs).valid, seed
    assert offered > 30
    assert not caplog.records
