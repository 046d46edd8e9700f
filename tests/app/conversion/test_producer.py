"""A producer's fields: what they become, what they default to, and what contradicts them."""

import pytest

from app.conversion.pours import LONGEST_POUR
from app.schemas.limits import Limits
from solvers.problem import NO_LIMIT, NO_ROAD, Pump, PumpHeading, Window, WorkRules
from solvers.pump_tours import pump_drive, site_of
from tests.app.small_requests import day_of, fleet, order, pump, refusals, request, trip

MINUTE, HOUR = 60, 3600
BREAK = {"break_minutes": 30, "break_after_minutes": 360}
SHARED = {"start_minutes": 10, "end_minutes": 15, "max_shift_minutes": 720, **BREAK}
SLOW = {"unload_minutes": None, "volume_per_hour": 6, "volume": 24}


def after(name, before, **fields):
    return {"id": name, "volume": 8, "after": before} | fields


def problem_of(*orders, **fields):
    return day_of(request(*orders, **fields)).problem


def with_rules(shared, own):
    return request(work_rules=shared, trucks=[*fleet(1), {"id": "own", "capacity": 8} | own])


@pytest.mark.parametrize(
    ("own", "rules"),
    [
        (None, WorkRules(600, 900, 0, NO_LIMIT, 43_200, 1800, 21_600)),
        ({"start_minutes": 0}, WorkRules(0, 900, 0, NO_LIMIT, 43_200, 1800, 21_600)),
        ({"break_minutes": 45}, WorkRules(600, 900, 0, NO_LIMIT, 43_200, 2700, 21_600)),
        (
            {"guarantee_minutes": 180, "overtime_after_minutes": 480},
            WorkRules(600, 900, 10_800, 28_800, 43_200, 1800, 21_600),
        ),
        ({"max_shift_minutes": None}, WorkRules(600, 900, 0, NO_LIMIT, NO_LIMIT, 1800, 21_600)),
        ({"break_minutes": None}, WorkRules(600, 900, 0, NO_LIMIT, 43_200)),
    ],
)
def test_a_trucks_work_rules_override_the_requests_field_by_field(own, rules):
    usual, found = day_of(with_rules(SHARED, {"work_rules": own})).problem.trucks
    assert usual.work_rules == WorkRules(600, 900, 0, NO_LIMIT, 43_200, 1800, 21_600)
    assert found.work_rules == rules


def test_only_a_truck_with_work_rules_has_them_even_if_they_are_empty():
    trucks = day_of(with_rules(None, {"work_rules": {}, "cost": 0})).problem.trucks
    assert [(truck.work_rules, truck.cost) for truck in trucks] == [(None, None), (WorkRules(), 0)]


def test_margins_and_preparing_are_converted():
    problem = problem_of(plants=[{"id": "P", "prepare_minutes": 7.5}], safety_minutes=15)
    assert (problem.plants[0].prepare_seconds, problem.safety) == (450, 900)


@pytest.mark.parametrize(
    ("fields", "fitted", "max_load"),
    [
        ({}, False, 6500),
        ({"plants": [{"id": "P", "prepare_minutes": 10}]}, False, 5500),
        ({"load_sizing": "fitted"}, True, NO_LIMIT),
        ({"min_load": 1}, True, NO_LIMIT),
        ({"locked_trips": [trip(id="A-1", volume=6)]}, True, NO_LIMIT),
    ],
)
def test_only_full_loads_get_a_default_max_load(fields, fitted, max_load):
    problem = problem_of(order(**SLOW), **fields)
    assert (problem.is_fitted(0), problem.orders[0].max_load) == (fitted, max_load)


def test_every_field_of_a_pump_is_converted():
    stated = pump("T1", start="P", available_from="06:00", available_until="17:00")
    stated |= {"downtime": [{"start": "12:00", "end": "13:00"}], "out_of_service": True}
    stated |= {"setup_minutes": 20, "wash_minutes": 10}
    stated |= {"heading": {"order": "A", "arrives": "07:00"}}
    down, heading = (Window(12 * HOUR, 13 * HOUR),), PumpHeading(0, 7 * HOUR)
    assert problem_of(pumps=[stated, pump("A")]).pumps == (
        Pump("T1", 32_000, 0, 6 * HOUR, 17 * HOUR, down, True, 1200, 600, heading),
        Pump("A", 32_000, setup=45 * MINUTE, wash=30 * MINUTE),
    )


def way(origin, to, minutes):
    return {"from": origin, "to": to, "minutes": minutes}


def pump_minutes(orders, origin, to, **fields):
    plants = [{"id": "P"}, {"id": "Q"}]
    day = day_of(request(*orders, plants=plants, yards=[{"id": "Y"}], pumps=[pump()], **fields))
    places = day.ids.depots | {name: site_of(day.problem, n) for name, n in day.ids.orders.items()}
    seconds = pump_drive(day.problem, places[origin], places[to])
    return None if seconds == NO_ROAD else round(seconds / MINUTE)


SITES = [order(pump_reach=24), order("B", pump_reach=24, travel_minutes=30)]


@pytest.mark.parametrize(
    ("travel", "origin", "to", "minutes"),
    [
        ([], "A", "B", 50),
        ([way("Q", "B", 5)], "A", "B", 25),
        ([way("A", "B", 70)], "A", "B", 70),
        ([way("A", "B", 70)], "B", "A", 70),
        ([way("A", "B", 70), way("B", "A", 7)], "B", "A", 7),
        ([way("A", "B", None)], "A", "B", 50),
        ([], "Y", "A", None),
        ([way("Y", "Q", 4)], "Y", "A", 24),
        ([way("Y", "Q", 4)], "B", "Y", 34),
        ([way("Y", "Q", 4), way("Y", "A", 60)], "Y", "A", 60),
    ],
)
def test_a_pump_drives_by_an_entry_or_else_through_the_best_plant(travel, origin, to, minutes):
    assert pump_minutes(SITES, origin, to, travel=travel) == minutes


def test_a_pump_drives_between_two_locations_as_a_truck_would():
    here, there = ({"location": {"lat": lat, "lon": 4}} for lat in (51, 51.1))
    assert pump_minutes([SITES[0] | here, SITES[1] | there], "A", "B") == 22
    joined = [order(**here), after("A2", "A", pump_reach=24, travel_minutes=20), SITES[1] | there]
    assert pump_minutes(joined, "A2", "B") == 22


@pytest.mark.parametrize("named", ["A", "A2", "A3"])
def test_an_entry_for_any_order_of_a_pour_serves_its_pump(named):
    first = [order(), after("A2", "A", pump_reach=24), after("A3", "A2")]
    orders = [*first, SITES[1], after("B2", "B")]
    assert pump_minutes(orders, "A2", "B", travel=[way(named, "B", 9)]) == 9


def test_a_follower_takes_its_start_and_its_place_from_the_order_before():
    orders = after("C", "B"), after("B", "A", start="09:00"), order(), after("D", "C")
    problem = problem_of(*orders, yards=[{"id": "Y"}], travel=[way("A", "Y", 7), way("P", "D", 3)])
    assert [found.start for found in problem.orders] == [9 * HOUR, 9 * HOUR, 8 * HOUR, 9 * HOUR]
    assert (problem.roads.to_site // MINUTE).tolist() == [[20, 20, 20, 3]]
    assert (problem.roads.from_site // MINUTE).tolist() == [[20, 7], [20, 7], [20, 7], [3, 7]]


def test_a_follower_with_its_own_travel_time_keeps_the_sites_other_roads():
    orders = order(), after("B", "A", travel_minutes=25)
    problem = problem_of(*orders, yards=[{"id": "Y"}], travel=[way("A", "Y", 7)])
    assert (problem.roads.from_site[1] // MINUTE).tolist() == [25, 7]


def test_what_follows_a_will_call_is_one_and_neither_is_promised():
    orders = order(status="will_call", promised=True), after("B", "A", promised=True)
    assert [(o.will_call, o.promised) for o in problem_of(*orders).orders] == [(True, False)] * 2


@pytest.mark.parametrize("status", ["hold", "cancelled"])
def test_a_withdrawn_order_needs_no_start_and_may_be_for_another_week(status):
    later = order("C", status=status, start="2026-04-02T08:00")
    problem = problem_of(order(), {"id": "B", "volume": 8, "status": status}, later)
    assert [found.withdrawn for found in problem.orders] == [False, True, True]


def test_plus_volume_under_min_load_gets_a_warning():
    (warning,) = day_of(request(order(plus_volume=0.5), min_load=1)).warnings
    assert "order A is less than min_load" in warning


def test_an_order_that_is_smaller_than_min_load_may_have_a_small_max_load():
    assert problem_of(order(volume=1, max_load=1), min_load=2).orders[0].max_load == 1000


def own_rules(shared, **own):
    return with_rules(shared, {"work_rules": own})


TWO_PUMPS = [pump(), pump("B2", reach=42)]
CHAIN = [order("0"), *(after(str(n + 1), str(n)) for n in range(LONGEST_POUR))]
OWN = "trucks[1].work_rules"


@pytest.mark.parametrize(
    ("document", "path", "cause"),
    [
        (request(work_rules={"break_minutes": 30}), "work_rules.break_after_minutes", "or neither"),
        (request(work_rules={"break_after_minutes": 1}), "work_rules.break_minutes", "or neither"),
        (own_rules({}, break_minutes=30), f"{OWN}.break_after_minutes", "or neither"),
        (
            own_rules(BREAK, break_minutes=None, break_after_minutes=90),
            f"{OWN}.break_minutes",
            "or neither",
        ),
        (
            request(work_rules=SHARED | {"max_shift_minutes": 25}),
            "work_rules.max_shift_minutes",
            "no time for a trip",
        ),
        (own_rules(SHARED, break_after_minutes=9), f"{OWN}.break_after_minutes", "no time"),
        (own_rules(BREAK, end_minutes=360), f"{OWN}.end_minutes", "no time"),
        (request(work_rules={"end_minutes": -1}), "work_rules.end_minutes", "greater than"),
        (request(min_load=1, load_sizing="full"), "load_sizing", "needs fitted loads"),
        (request(order(volume=20, max_load=6), min_load=9), "min_load", "largest truck holds (8)"),
        (request(order(max_load=2), min_load=3), "orders[0].max_load", "less than min_load (3)"),
        (
            request(order(max_truck_capacity=2), min_load=3),
            "orders[0].max_truck_capacity",
            "less than min_load (3)",
        ),
        (request(order(start=None)), "orders[0].start", "required"),
        (request(order(start=None, status="will_call")), "orders[0].start", "required"),
        (request(order(start=None), after("B", "A")), "orders[0].start", "required"),
        (request(order(after="A")), "orders[0].after", "circle: A after A"),
        (
            request(order("Z"), after("A", "C"), after("B", "A"), after("C", "B")),
            "orders[1].after",
            "circle: A after C after B after A",
        ),
        (request(order(), after("B", "A"), after("C", "A")), "orders[2].after", "this one after B"),
        (request(order(), after("B", "Z")), "orders[1].after", "no order Z"),
        (request(*CHAIN), f"orders[{LONGEST_POUR}].after", "the limit is 100"),
        (request(order(), after("B", "A", finish_by="07:00")), "orders[1].finish_by", "is before"),
        (
            request(order(), after("B", "A", latest_start="07:00")),
            "orders[1].latest_start",
            "is before",
        ),
        (request(order(plant_costs={"Q": 1})), "orders[0].plant_costs", "no plant Q"),
        (request(order(plant_costs={"P": -1})), "orders[0].plant_costs.P", "greater than"),
        (request(order(pump="B1")), "orders[0].pump", "no pump B1"),
        (request(order(pump="B1", pump_reach=33), pumps=TWO_PUMPS), "orders[0].pump", "reaches 32"),
        (
            request(order(pump="B1"), after("B", "A", pump_reach=33), pumps=TWO_PUMPS),
            "orders[0].pump",
            "pump_reach is 33",
        ),
        (
            request(order(pump="B1"), after("B", "A", pump="B2"), pumps=TWO_PUMPS),
            "orders[1].pump",
            "shares the pump of order A",
        ),
        (request(pumps=[pump(), pump()]), "pumps[1].id", "already that of pumps[0]"),
        (request(pumps=[pump(start="A")]), "pumps[0].start", "no plant or yard A"),
        (
            request(pumps=[pump(available_from="09:00", available_until="08:00")]),
            "pumps[0].available_until",
            "is before",
        ),
        (
            request(orders=[], pumps=[pump(heading={"order": "Z", "arrives": "07:00"})]),
            "pumps[0].heading.order",
            "no order Z",
        ),
        (request(order(metadata={"a": "x" * 2048})), "orders[0].metadata", "limit is 2,048"),
    ],
)
def test_a_contradiction_is_one_error_at_its_path(document, path, cause):
    found = refusals(document)
    assert list(found) == [path]
    assert cause in found[path]


@pytest.mark.parametrize(
    "document",
    [
        request(order(plus_volume=25)),
        request(order(**SLOW | {"volume_per_hour": 0.5}), load_sizing="fitted"),
    ],
)
def test_plus_loads_and_small_fitted_ones_count_toward_the_limit_on_loads(document):
    assert day_of(document, Limits(loads=5))
    assert "limit" in refusals(document, Limits(loads=4))["orders"]


def test_pumps_have_a_limit():
    assert "limit is 1" in refusals(request(pumps=TWO_PUMPS), Limits(pumps=1))["pumps"]
