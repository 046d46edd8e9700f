"""What does not take a feature answers 422, and names it."""

import asyncio
import pickle

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

from app.allocation.process import allocate
from app.api.errors import handle_errors
from app.live import progress
from app.live.replan import replan
from app.schemas.live import ReplanRequest
from app.settings import Settings
from solvers.features import Declined, Takes
from tests.app.live.mornings import morning
from tests.jobs import assert_problem


def test_a_refusal_from_another_process_is_a_422_with_its_message():
    api = FastAPI()
    handle_errors(api)

    @api.get("/")
    def refuse():
        raise pickle.loads(pickle.dumps(Declined("It does not take tolls.", ["tolls"])))

    body = assert_problem(TestClient(api).get("/"), 422)
    assert body["errors"] == [{"path": "", "message": "It does not take tolls."}]


def test_a_replan_declines_a_feature_that_it_does_not_list(monkeypatch):
    parent = morning()
    monkeypatch.setattr(progress, "TAKES", Takes(""))
    with pytest.raises(Declined, match="A re-plan or a quote does not take several_plants"):
        replan(parent.day, parent.plan.trips, ReplanRequest(now="08:00"))


def test_an_allocation_is_declined_before_its_process_starts(monkeypatch):
    monkeypatch.setattr("app.allocation.process.TAKES", Takes(""))
    with pytest.raises(Declined, match="An allocation does not take several_plants"):
        asyncio.run(allocate(morning().day.problem, 1, Settings()))
