"""Kinds of fault that users of other schedulers have reported, from request to plan."""

import json

import pytest

from tests.app.cases import assert_as_expected
from tests.app.small_requests import fleet, order, request, shared_files

ON_TIME = [order(name, latest_start="08:00") for name in "ABC"]
TOO_MUCH = order(volume=24, finish_by="08:45")
UNKNOWN_WAY = {"travel_minutes": None}
MORNING = fleet(2, available_from="06:00")

CASES = {
    "age at the limit": (
        request(order(travel_minutes=65), order("B", start="13:00", travel_minutes=65.1)),
        {"served_volume": 8, "reasons": {"B": "too_far_for_age"}},
    ),
    "clocks go back": (
        request(
            order(volume=96, start="01:00"), date="2026-10-25", trucks=fleet(4), costs={"truck": 0}
        ),
        {"site_wait_minutes": 0, "last_pour_end": "2026-10-25T04:00:00+01:00"},
    ),
    "clocks go forward": (
        request(
            order(volume=32, start="01:20"), date="2026-03-29", trucks=fleet(4), costs={"truck": 0}
        ),
        {"site_wait_minutes": 0, "last_pour_end": "2026-03-29T03:40:00+02:00"},
    ),
    "past midnight": (
        request(order(volume=48, start="23:00"), trucks=fleet(4), costs={"truck": 0}),
        {"served_volume": 48, "last_pour_end": "2026-03-03T01:00:00+01:00"},
    ),
    "a far year": (request(order(volume=16), date="2093-03-02"), {"cost": 200}),
    "each refusal has its reason": (
        request(
            order(mix="C30"),
            order("far", travel_minutes=100),
            order("mix", mix="C50"),
            order("belt", requires=["conveyor"]),
            order("rush", volume=80, finish_by="08:30"),
            order("lost", **UNKNOWN_WAY),
            plants=[{"id": "P", "mixes": ["C30"]}],
        ),
        {
            "served_volume": 8,
            "reasons": {
                "far": "too_far_for_age",
                "mix": "no_plant_for_mix",
                "belt": "no_suitable_truck",
                "rush": "cannot_fit_alone",
                "lost": "no_road",
            },
        },
    ),
    "priority crowds out": (
        request(ON_TIME[0], ON_TIME[1] | {"priority": 5}, trucks=fleet(1)),
        {"reasons": {"A": "crowded_out"}},
    ),
    "fractions add up": (
        request(order(volume=22.8), trucks=fleet(4, capacity=7.6)),
        {"trips": 3, "served_volume": 22.8},
    ),
    "a little more is another load": (
        request(order(volume=22.801), trucks=fleet(4, capacity=7.6)),
        {"trips": 4, "served_volume": 22.801},
    ),
    "loads just in time": (
        request(order(volume=16), trucks=MORNING),
        {"cost": 200, "first_load": "2026-03-02T07:35:00+01:00"},
    ),
    "no orders": (request(orders=[]), {"trips": 0, "cost": 0}),
    "no road is not zero": (
        request(order(), order("B"), travel=[{"from": "P", "to": "A", "minutes": None}]),
        {"served_volume": 8, "reasons": {"A": "no_road"}},
    ),
    "one-way times": (
        request(
            travel=[
                {"from": "P", "to": "A", "minutes": 10},
                {"from": "A", "to": "P", "minutes": 40},
            ]
        ),
        {"travel_minutes": 50},
    ),
    "site at the plant": (
        request(order(travel_minutes=0)),
        {"served_volume": 8, "travel_minutes": 0},
    ),
    "one bay": (
        request(*ON_TIME, trucks=fleet(3)),
        {"served_volume": 24, "truck_wait_minutes": 15},
    ),
    "two bays": (
        request(*ON_TIME, trucks=fleet(3), plants=[{"id": "P", "bays": 2}]),
        {"served_volume": 24, "truck_wait_minutes": 5},
    ),
    "plant downtime": (
        request(
            trucks=MORNING, plants=[{"id": "P", "downtime": [{"start": "06:00", "end": "08:00"}]}]
        ),
        {"site_wait_minutes": 25},
    ),
    "whole or nothing": (request(TOO_MUCH), {"trips": 0, "reasons": {"A": "cannot_fit_alone"}}),
    "partial if allowed": (request(TOO_MUCH | {"allow_partial": True}), {"served_volume": 16}),
    "a slow pour is short-loaded": (
        request(
            order(volume=10, unload_minutes=None, volume_per_hour=6), trucks=fleet(2, capacity=10)
        ),
        {"served_volume": 10, "trips": 2},
    ),
    "duplicate truck": (request(trucks=fleet(1) * 2), {"refused": "trucks[1].id"}),
    "no trucks": (request(trucks=[]), {"refused": "trucks"}),
    "epoch milliseconds": (request(order(start=1772434800000)), {"refused": "orders[0].start"}),
    "huge priority": (request(order(priority=1e15)), {"refused": "orders[0].priority"}),
    "misspelt field": (request(order(max_gap=5)), {"refused": "orders[0].max_gap"}),
    "unknown plant": (request(order(plants=["Q"])), {"refused": "orders[0].plants[0]"}),
    "window backwards": (request(order(finish_by="07:00")), {"refused": "orders[0].finish_by"}),
    "skipped local time": (
        request(order(start="02:30"), date="2026-03-29"),
        {"refused": "orders[0].start"},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_an_edge_case_gives_what_it_expects(name):
    assert_as_expected(*CASES[name])


@pytest.mark.parametrize(
    "path",
    [
        path
        for kind in ("edge", "reported", "producer")
        for path in shared_files(f"cases/{kind}/*.json")
    ],
    ids=str,
)
def test_a_shared_case_gives_what_it_expects(path):
    case = json.loads(path.read_bytes())
    assert_as_expected(case["request"], case["expect"], case.get("replans", ()))
