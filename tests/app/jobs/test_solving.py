"""One job inside the solver process."""

import json
import threading

import pytest

from app.jobs import solving
from app.jobs.messages import OVERRUN_SECONDS, Solve, Started
from solvers.solve import solve
from tests.jobs import endless
from tests.service import eventually


def run(options, plan=None, elapsed=0.0):
    request, said = endless(), []
    request["options"] |= options
    job = Solve("job", json.dumps(request), plan, elapsed)
    return solving.solve_job(job, threading.Event(), said.append), said


def test_a_second_attempt_goes_on_from_the_stored_plan_in_the_time_left():
    fresh, _ = run({"max_iterations": 1})
    stored, _ = run({"max_iterations": 3000})
    resumed, said = run({"max_iterations": 1}, stored.plan.json, elapsed=590)
    assert resumed.plan.cost <= stored.plan.cost < fresh.plan.cost
    assert said[0] == Started(seconds=10)


@pytest.fixture
def released():
    event = threading.Event()
    yield event
    event.set()


def test_an_engine_that_does_not_stop_is_left_behind_and_its_plan_kept(monkeypatch, released):
    def stubborn(*arguments, **keywords):
        solve(*arguments, **keywords)
        released.wait()

    monkeypatch.setattr(solving, "solve", stubborn)
    finished, _ = run({"time_limit_seconds": 0.2})
    assert finished.plan.summary["served_volume"] > 0
    assert (finished.error, finished.reusable) == (None, False)


def test_a_first_plan_that_is_late_is_waited_for(monkeypatch):
    def slow(problem, stop, *arguments, **keywords):
        eventually(lambda: stop.elapsed > stop.seconds + 2 * OVERRUN_SECONDS)
        return solve(problem, stop, *arguments, **keywords)

    monkeypatch.setattr(solving, "solve", slow)
    finished, _ = run({"time_limit_seconds": 0.2})
    assert finished.error is None
    assert finished.plan.summary["served_volume"] > 0


def test_an_engine_that_raises_fails_the_job_with_a_message(monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *arguments, **keywords: 1 / 0)
    finished, _ = run({})
    assert finished.plan is None
    assert "ZeroDivisionError" in finished.error
