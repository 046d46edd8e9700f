import json
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from app.allocation.process import MOST_AT_ONCE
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


def test_hard_days_take_turns_are_all_answered_and_leave_no_process(service, client):
    draw = random.Random(0)

    def place(name):
        return {
            "id": name,
            "location": {"lat": draw.uniform(50, 50.2), "lon": draw.uniform(4, 4.3)},
        }

    request = {
        "date": "2026-03-02",
        "plants": [place(f"P{n}") for n in range(8)],
        "trucks": [{"id": f"T{n}", "capacity": 8 + n % 3, "start": f"P{n % 8}"} for n in range(24)],
        "orders": [place(f"O{n}") | {"volume": 5 + n % 20, "start": "08:00"} for n in range(100)],
        "options": {"time_limit_seconds": 1.5},
    }
    running = []
    with ThreadPoolExecutor(3) as pool:
        calls = [pool.submit(client.post, "/v1/allocations", json=request) for _ in range(3)]

        def all_answered():
            assert client.get("/healthz").status_code == 200
            running.append(len(service.descendants("app.allocation.child")))
            return all(call.done() for call in calls)

        eventually(all_answered, pause=0.1)

    assert max(running) == MOST_AT_ONCE
    assert service.descendants("app.allocation.child") == []
    for call in calls:
        assert all(order["plant"] for order in call.result().json()["orders"])
