import json
import os
import random
from contextlib import ExitStack
from http.client import HTTPConnection
from pathlib import Path

import pytest

from app.allocation.process import MOST_MILPS
from tests.service import eventually

REQUEST = {
    "date": "2026-03-02",
    "plants": [{"id": "P"}],
    "yards": [{"id": "yard"}],
    "trucks": [{"id": "T", "capacity": 8, "start": "yard", "end": "P"}],
    "orders": [
        {"id": "A", "volume": 9, "start": "08:00", "travel_minutes": 10},
        {"id": "cheap", "volume": 1, "start": "08:00", "travel_minutes": 50, "priority": 0.01},
        {"id": "lost", "volume": 1, "start": "08:00"},
    ],
    "travel": [{"from": "yard", "to": "P", "minutes": 7}],
}


def test_it_gives_plants_tours_and_the_orders_not_worth_their_penalty(client):
    answer = client.post("/v1/allocations", json=REQUEST).json()

    assert (answer["cost"], answer["quality"]) == (60 + 47 + 20 + 2000, "optimal")
    assert [
        (o["plant"], o["loads"], o["reason"] and o["reason"]["code"]) for o in answer["orders"]
    ] == [
        ("P", 2, None),
        (None, 0, "not_worth_penalty"),
        (None, 0, "no_road"),
    ]
    assert answer["tours"] == [
        {
            "truck": "T",
            "orders": ["A"],
            "stops": ["yard", "P", "A", "P", "A", "P"],
            "travel_minutes": 47,
        }
    ]


def test_no_orders_need_no_tours(client):
    answer = client.post("/v1/allocations", json=REQUEST | {"orders": []}).json()

    assert (answer["cost"], answer["quality"], answer["tours"]) == (0, "optimal", [])


def test_a_time_limit_above_the_services_is_refused(client):
    answer = client.post("/v1/allocations", json=REQUEST | {"options": {"time_limit_seconds": 1e6}})

    assert answer.json()["errors"][0]["path"] == "options.time_limit_seconds"


@pytest.mark.skipif("POURPLAN_SHARED" not in os.environ, reason="POURPLAN_SHARED is not set")
def test_zhang_and_zengs_first_day_takes_3249_minutes(client):
    path = Path(os.environ["POURPLAN_SHARED"], "cases/papers/zhang-1.json")

    answer = client.post("/v1/allocations", json=json.loads(path.read_text())).json()

    assert (answer["travel_minutes"], answer["quality"]) == (3249, "optimal")


def hard_day(seconds):
    draw = random.Random(0)

    def place(name):
        location = {"lat": draw.uniform(50, 50.2), "lon": draw.uniform(4, 4.3)}
        return {"id": name, "location": location}

    return {
        "date": "2026-03-02",
        "plants": [place(f"P{n}") for n in range(8)],
        "trucks": [{"id": f"T{n}", "capacity": 8 + n % 3, "start": f"P{n % 8}"} for n in range(24)],
        "orders": [place(f"O{n}") | {"volume": 5 + n % 20, "start": "08:00"} for n in range(100)],
        "options": {"time_limit_seconds": seconds},
    }


def test_long_allocations_hold_up_nobody_and_end_when_their_callers_hang_up(service, client):
    def children():
        return service.descendants("app.allocation.child")

    request = client.build_request("POST", "/v1/allocations", json=hard_day(3000))
    with ExitStack() as callers:
        for _ in range(MOST_MILPS):
            caller = HTTPConnection(request.url.host, request.url.port)
            callers.callback(caller.close)
            caller.request("POST", request.url.path, request.content, dict(request.headers))
        eventually(lambda: len(children()) == MOST_MILPS)

        answer = client.post("/v1/allocations", json=hard_day(1)).json()

        assert answer["quality"] == "feasible"
        assert all(order["plant"] for order in answer["orders"])
        assert client.get("/healthz").status_code == 200
    eventually(lambda: not children())


def test_it_takes_a_producers_defaults_and_leaves_out_what_is_on_hold(client):
    held = {"id": "held", "volume": 8, "status": "hold", "travel_minutes": 10}
    rules = {"start_minutes": 10, "break_minutes": 30, "break_after_minutes": 360}
    day = REQUEST | {"orders": [REQUEST["orders"][0], held], "work_rules": rules}
    day |= {"objective": "producer", "safety_minutes": 15, "min_load": 1}

    answer = client.post("/v1/allocations", json=day).json()

    assert answer["cost"] == 30 + 47 / 2
    assert [(o["loads"], o["reason"] and o["reason"]["code"]) for o in answer["orders"]] == [
        (2, None),
        (0, "on_hold"),
    ]


def test_it_declines_pumps_by_name(client):
    day = REQUEST | {"orders": [REQUEST["orders"][0] | {"pump_reach": 24}]}

    answer = client.post("/v1/allocations", json=day | {"pumps": [{"id": "B1", "reach": 32}]})

    assert answer.status_code == 422
    assert answer.json()["errors"][0]["message"] == "An allocation does not take pumps."
