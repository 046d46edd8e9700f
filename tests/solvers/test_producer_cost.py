"""What a producer's rules add to a plan's cost, and how tentative loads rank it."""

import pytest

from solvers.checker import check
from solvers.plan import PumpJob
from solvers.problem import NO_LIMIT, PRESETS, Costs
from tests.solvers.small_plans import (
    FIRST,
    MINUTE,
    PLAN,
    A,
    B,
    P,
    Q,
    Y,
    day,
    lock,
    pumped_day,
    trip,
    work,
)

B_ALONE = [trip(B, 2, 0, 25)]
PLUS_LOAD = trip(A, 2, 125, 150, volume=4)


def only(**weights):
    return Costs(**dict.fromkeys(Costs.__slots__, 0) | weights)


def totals(*case):
    verdict = check(*case)
    assert verdict.violations == []
    return verdict.totals


@pytest.mark.parametrize(
    ("truck", "paid", "overtime"),
    [
        ({}, 0, 0),
        (work(), 65, 0),
        (work(start_seconds=10, end_seconds=15), 90, 0),
        (work() | {"start": Y}, 88, 0),
        (work(guarantee=64), 65, 0),
        (work(guarantee=66), 66, 0),
        (work(overtime_after=65), 65, 0),
        (work(overtime_after=60, end_seconds=15), 80, 20),
        (work(overtime_after=70, guarantee=180), 180, 0),
    ],
)
def test_a_driver_is_paid_the_shift_or_the_guarantee_and_overtime_on_top(truck, paid, overtime):
    found = totals(day(truck=truck, costs=only(paid_time=2, overtime=7)), PLAN)
    assert (found.paid, found.overtime) == (paid * MINUTE, overtime * MINUTE)
    assert found.cost == 2 * paid + 7 * overtime


def test_a_break_is_paid_and_a_driver_who_stays_at_home_is_not():
    problem = day(truck=work(break_seconds=30, break_after=70, guarantee=100))
    assert totals(problem, [*PLAN, trip(B, 0, 175, 200)]).paid == 165 * MINUTE
    assert totals(problem, B_ALONE).paid == 0


@pytest.mark.parametrize(("cost", "both"), [(None, 120), (0.0, 60), (400.0, 460)])
def test_a_trucks_cost_replaces_the_weight(cost, both):
    assert totals(day(truck={"cost": cost}, costs=only(truck=60)), PLAN).cost == both


@pytest.mark.parametrize(
    ("order", "safety", "thin"),
    [
        ({}, 30, 0),
        ({}, 31, 1),
        ({"max_gap": 0}, 0, 0),
        ({"max_gap": 0}, 15, 15),
        ({"max_age": 55 * MINUTE}, 15, 0),
        ({"max_age": 50 * MINUTE}, 15, 5 + 5),
        ({"max_age": 50 * MINUTE, "max_gap": 12 * MINUTE}, 15, 5 + 5 + 3),
        ({"max_age": NO_LIMIT}, 100, 70),
    ],
)
def test_each_margin_adds_what_it_lacks_of_the_safety_minutes(order, safety, thin):
    problem = day(order | {"priority": 9}, safety=safety * MINUTE, costs=only(thin_margin=3))
    found = totals(problem, PLAN)
    assert (found.thin_margin, found.cost) == (thin * MINUTE, 3 * thin)


def test_an_order_that_follows_another_is_due_and_has_a_margin_as_its_next_load():
    plan = [*PLAN, trip(B, 2, 125, 150)]
    found = totals(day(other={"after": A}, safety=15 * MINUTE), plan)
    assert (found.site_wait, found.thin_margin) == (20 * MINUTE, 5 * MINUTE)
    assert totals(day(other={"after": A, "start": 145 * MINUTE}), plan).site_wait == 5 * MINUTE


def test_preparing_is_off_the_bay_and_is_neither_driving_nor_waiting():
    plan = [trip(A, 0, 65, 100), trip(A, 1, 70, 115)]
    found = totals(day(plant={"prepare_seconds": 10 * MINUTE}), plan)
    assert (found.travel, found.truck_wait) == (90 * MINUTE, 10 * MINUTE)


def test_plant_costs_go_by_volume_and_by_no_weight():
    problem = day({"plant_costs": ((Q, 2.5),), "volume": 14_000, "priority": 9}, costs=only())
    found = totals(problem, [trip(A, 0, 75, 100, P), trip(A, 1, 80, 115, Q, volume=6)])
    assert (found.plant_cost, found.cost) == (15, 15)


@pytest.mark.parametrize(("start", "driven"), [(None, 45), (Y, 28 + 45 + 40)])
def test_a_pumps_driving_is_priced_as_travel_and_reported_apart(start, driven):
    problem = pumped_day({"start": start}, costs=only(travel=2))
    found = totals(problem, [*PLAN, trip(B, 2, 225, 250)], [PumpJob(0, A), PumpJob(0, B)])
    assert (found.pump_travel, found.travel) == (driven * MINUTE, 135 * MINUTE)
    assert found.cost == 2 * (135 + driven)


def test_a_held_order_costs_nothing_and_is_not_unserved():
    found = totals(day({"withdrawn": True, "plus_volume": 4000}, other={"withdrawn": True}), [])
    assert (found.cost, found.unserved_volume, found.orders_served) == (0, 0, 0)


def test_a_will_calls_waiting_weighs_a_tenth():
    found = totals(day(other={"will_call": True}, costs=only(site_wait=4)), B_ALONE)
    assert (found.site_wait, found.cost, found.tentative_volume) == (25 * MINUTE, 10, 8000)


def test_plus_volume_is_tentative_and_neither_served_nor_unserved():
    problem = day({"plus_volume": 6000}, costs=only(site_wait=4, unserved_volume=1))
    without, pencilled = totals(problem, PLAN), totals(problem, [*PLAN, PLUS_LOAD])
    for found in (without, pencilled):
        assert (found.served_volume, found.unserved_volume) == (16_000, 8000)
    assert (pencilled.tentative_volume, pencilled.cost - without.cost) == (4000, 20 * 4 / 10)


def test_a_load_that_is_on_its_way_is_no_longer_tentative():
    problem = day({"will_call": True}, locks=(lock(FIRST),), now=80 * MINUTE)
    assert totals(problem, PLAN).tentative_volume == 8000


@pytest.mark.parametrize("objective", PRESETS)
def test_the_least_firm_order_ranks_before_the_greatest_will_call(objective):
    will_call, firm = {"will_call": True, "priority": 1000}, {"volume": 100, "priority": 0.5}
    problem = day(will_call, other=firm, costs=PRESETS[objective])
    firm_only, will_call_only = (
        check(problem, [trip(B, 2, 0, 25, volume=0.1)]),
        check(problem, PLAN),
    )
    assert firm_only.rank < will_call_only.rank
    assert firm_only.cost > will_call_only.cost


def test_plus_volume_ranks_after_a_firm_order_and_before_leaving_it_out():
    problem = day({"plus_volume": 4000, "priority": 1000})
    plans = [*PLAN, *B_ALONE], [*PLAN, PLUS_LOAD], PLAN
    firm, pencilled, neither = (check(problem, plan).rank for plan in plans)
    assert firm < pencilled < neither


def test_a_day_with_no_tentative_loads_ranks_by_its_cost():
    verdict = check(day(), PLAN)
    assert verdict.rank == (0, 0, verdict.cost)


def test_the_producers_weights():
    assert PRESETS["producer"] == Costs(1000, 1000, 4, 0.5, 0.5, 30, 0, 1, 0.5, 3)
    assert PRESETS["max_volume"] == only(unserved_volume=1)
