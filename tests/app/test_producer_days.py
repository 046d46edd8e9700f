"""Small days under a producer's rules, from request to plan, each with its right answer."""

import pytest

from tests.app.cases import assert_as_expected, played
from tests.app.small_requests import fleet, order, pump, request

BY_RATE = {"unload_minutes": None}
NEAR_AND_FAR = {
    "plants": [{"id": "P"}, {"id": "Q"}],
    "travel": [{"from": "Q", "to": "A", "minutes": 35}, {"from": "P", "to": "Q", "minutes": 20}],
}


def at(name, time, **fields):
    return order(name, start=time, latest_start=time, **fields)


CASES = {
    "a break goes where it makes no site wait": (
        request(
            *(
                order(name, start=time)
                for name, time in zip("ABC", ["08:00", "09:50", "10:55"], strict=True)
            ),
            trucks=fleet(1),
            work_rules={"break_minutes": 45, "break_after_minutes": 130},
        ),
        {"site_wait_minutes": 0, "paid_minutes": 240},
    ),
    "a second driver is cheaper than overtime": (
        request(
            at("A", "08:00"),
            at("B", "09:45"),
            work_rules={"overtime_after_minutes": 70},
            costs={"overtime": 2},
        ),
        {"trucks_used": 2, "overtime_minutes": 0},
    ),
    "a will-call waits so that its driver need not": (
        request(order(status="will_call"), at("B", "11:00"), trucks=fleet(1), work_rules={}),
        {"first_pours": {"A": "09:55"}, "paid_minutes": 130},
    ),
    "the preferred plant is found among many nearer ones": (
        request(
            order(travel_minutes=10, plant_costs={f"P{n}": 20 for n in range(11)}),
            plants=[{"id": f"P{n}"} for n in range(12)],
            travel=[{"from": "P11", "to": "A", "minutes": 30}],
        ),
        {"plant_cost": 0, "travel_minutes": 60},
    ),
    "even loads keep the margin at no further trip": (
        request(
            order(volume=20, volume_per_hour=8, travel_minutes=15, **BY_RATE),
            trucks=fleet(3),
            load_sizing="fitted",
            safety_minutes=15,
        ),
        {"trips": 3, "thin_margin_minutes": 0},
    ),
    "a late truck brings what can still be poured": (
        request(
            order(
                volume=16,
                volume_per_hour=24,
                finish_by="09:15",
                max_gap_minutes=60,
                allow_partial=True,
                **BY_RATE,
            ),
            trucks=fleet(1),
            load_sizing="fitted",
        ),
        {"served_volume": 12},
    ),
    "the pump with the long boom is kept for the site that needs it": (
        request(
            at("A", "08:00", pump_reach=24),
            at("B", "08:10", pump_reach=42),
            pumps=[pump("long", reach=42), pump("short")],
        ),
        {"served_volume": 16},
    ),
    "a pump waits out its downtime": (
        request(order(pump_reach=24), pumps=[pump(downtime=[{"start": "08:30", "end": "09:00"}])]),
        {"first_pours": {"A": "09:45"}},
    ),
    "the first mix is put off until the second can follow": (
        request(
            order(max_gap_minutes=0),
            order("B", after="A", start=None),
            trucks=[*fleet(1), {"id": "late", "capacity": 8, "available_from": "08:15"}],
        ),
        {"served_volume": 16, "first_pours": {"A": "08:20", "B": "08:40"}},
    ),
    "plus volume gives way to a firm order": (
        request(
            at("A", "08:00", plus_volume=8, max_gap_minutes=60, priority=100),
            at("B", "09:10", volume=1),
            trucks=fleet(1),
        ),
        {"served_volume": 9, "tentative_volume": 0},
    ),
    "a begun pour keeps its pump, and the next site waits for it": (
        request(
            order(volume=24, pump_reach=24),
            order("B", start="11:00", pump_reach=24),
            trucks=fleet(3),
            pumps=[pump()],
        ),
        {"served_volume": 32, "first_pours": {"B": "11:25"}},
        [{"now": "07:50", "delays": [{"trip": "A-1", "minutes": 30}], "costs": {"truck": 0}}],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_day_gives_what_it_expects(name):
    assert_as_expected(*CASES[name])


@pytest.mark.parametrize(
    ("volume", "least", "loads"),
    [(16.1, 1, [1, 7.1, 8]), (17, 5, [5, 5, 7]), (0.5, 1, [0.5]), (16, 8, [8, 8])],
)
def test_the_loads_before_the_last_leave_it_the_min_load(volume, least, loads):
    trips = played(request(order(volume=volume), min_load=least)).plan.trips
    assert sorted(trip.volume for trip in trips) == loads


def test_each_fitted_load_is_sized_for_the_plant_that_it_comes_from():
    slow = order(volume=24, volume_per_hour=6, **BY_RATE)
    plants = [{"id": "P", "closes": "08:00"}, {"id": "Q"}]
    document = request(
        slow, trucks=fleet(3), load_sizing="fitted", **NEAR_AND_FAR | {"plants": plants}
    )
    plan = played(document).plan
    largest = {p: max(t.volume for t in plan.trips if t.plant == p) for p in "PQ"}
    assert (plan.summary.served_volume, largest) == (24, {"P": 6.5, "Q": 5})


def test_a_plan_that_pays_only_the_guarantee_is_proven():
    plan = played(request(work_rules={"guarantee_minutes": 180}), engine="auto").plan
    assert (plan.quality, plan.cost) == ("optimal", 280)
