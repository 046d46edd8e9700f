"""Engines, examples, probes and the docs page."""

import json
import os
import re
from pathlib import Path

import pytest

from benchmarks.generate import generate
from solvers.engines.registry import engines
from tests.jobs import assert_problem, checked_plan
from tests.service import ended, solved, submit


def test_every_engine_is_listed_with_what_it_takes(client):
    listed = {engine["name"]: engine for engine in client.get("/v1/engines").json()["items"]}
    assert listed.keys() == engines().keys()
    assert "locked_trips" in listed["auto"]["supports"]
    assert all(not {*engine["supports"]} & {*engine["refuses"]} for engine in listed.values())


def test_every_example_is_a_sound_request(client):
    examples = client.get("/v1/examples").json()["items"]
    assert len(examples) > 1
    for example in examples:
        assert client.get(f"/v1/examples/{example['id']}").json() == example["request"]
        assert client.post("/v1/checks", json={"problem": example["request"], "trips": []}).json()[
            "valid"
        ]
    assert_problem(client.get("/v1/examples/none"), 404)


def test_the_probes_answer(client):
    assert client.get("/healthz").json() == client.get("/readyz").json() == {"status": "ok"}


def test_the_docs_page_needs_nothing_from_elsewhere(client):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert len(addresses) == 3
    for address in addresses:
        assert address.startswith("/docs/")
        assert client.get(address).status_code == 200


def test_the_examples_that_the_docs_page_offers_run(client):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    checked_plan(client, solved(client, schemas["PlanRequest"]["examples"][0]))
    assert client.post("/v1/checks", json=schemas["CheckRequest"]["examples"][0]).json()["valid"]


def test_a_wrong_address_or_method_is_a_problem_too(client):
    assert_problem(client.get("/v1/nothing"), 404)
    refusal = client.put("/v1/jobs")
    assert_problem(refusal, 405)
    assert refusal.headers["Allow"] == "GET, POST"


def largest_day():
    """The largest Quebec day, or without it a made-up one of its size."""
    shared = os.environ.get("POURPLAN_SHARED")
    days = Path(shared).glob("cases/quebec/*.json") if shared else ()
    requests = (json.loads(day.read_bytes()) for day in days)
    return max(requests, key=lambda request: len(request["orders"]), default=None) or generate(1)


@pytest.mark.parametrize("engine", sorted(engines()))
def test_an_engine_ends_on_its_time_limit_with_a_plan_of_the_largest_day(client, engine):
    """How promptly it ends is measured by `benchmarks.stopping`."""
    request = largest_day() | {"options": {"engine": engine, "time_limit_seconds": 0.5}}
    job = ended(client, submit(client, request))
    assert (job["status"], job["attempt"]) == ("succeeded", 1), job
    assert checked_plan(client, job)["engine"] == engine
