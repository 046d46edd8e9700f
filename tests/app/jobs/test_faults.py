"""Workers and solvers die, freeze and are stopped. Each job still ends, and once."""

import psutil
import pytest

from tests.jobs import (
    BRISK,
    assert_resumed,
    cancel,
    checked_plan,
    latest,
    metrics,
    mid_solve,
    quick,
    running,
    shorten_next_attempt,
    sql,
)
from tests.service import Service, ended, eventually, is_alive, solved, submit


@pytest.fixture(scope="module")
def service():
    with Service("--workers", 2, **BRISK) as running_service:
        yield running_service


@pytest.fixture
def client(service):
    return service.client


def logged_for(service, job, message):
    return [line for line in service.logged(message) if line["job_id"] == job["id"]]


def worker_of(service, job, attempt=1):
    started = eventually(lambda: logged_for(service, job, "Job started")[attempt - 1 :], 90)
    return psutil.Process(started[0]["pid"])


def solver_of(service, job, attempt=1):
    (solver,) = worker_of(service, job, attempt).children()
    return solver


def test_another_worker_goes_on_when_one_is_killed(service, client):
    crashes = metrics(client)["pourplan_job_crashes_total"]
    with mid_solve(client) as job:
        worker, solver = worker_of(service, job), solver_of(service, job)
        shorten_next_attempt(service.database_url, job)
        worker.kill()
        eventually(lambda: not is_alive(solver))
        assert_resumed(client, latest(client, job))
    assert metrics(client)["pourplan_job_crashes_total"] == crashes + 1


def test_a_frozen_worker_that_wakes_cannot_overwrite_the_result(service, client):
    with mid_solve(client) as job:
        worker = worker_of(service, job)
        shorten_next_attempt(service.database_url, job)
        worker.suspend()
        try:
            done = assert_resumed(client, job)
            plan = checked_plan(client, done)
        finally:
            worker.resume()
        eventually(lambda: logged_for(service, job, "Job is no longer ours"))
        assert latest(client, job) == done
        assert checked_plan(client, done) == plan
        assert len(logged_for(service, job, "Job ended")) == 1


def test_sigterm_hands_a_running_job_back_and_counts_no_crash(service, client):
    with mid_solve(client) as job:
        worker, solver = worker_of(service, job), solver_of(service, job)
        worker.terminate()
        running(client, job, attempt=2)
        eventually(lambda: not (is_alive(worker) or is_alive(solver)))
        (handed,) = logged_for(service, job, "Job handed back")
        assert handed["pid"] == worker.pid
        assert sql(service.database_url, "SELECT crashes FROM jobs WHERE id = %s", job["id"]) == [
            (0,)
        ]
        assert checked_plan(client, cancel(client, job))["cost"] <= job["cost"]


def test_a_job_outlives_two_solvers_and_fails_with_the_third(service, client):
    with mid_solve(client) as job:
        for attempt in (1, 2, 3):
            before = running(client, job, attempt)
            assert before["cost"] <= job["cost"]
            if attempt == 3:
                behind = submit(client, quick())
            solver_of(service, job, attempt).kill()
        failed = ended(client, job)
        assert (failed["status"], failed["attempt"]) == ("failed", 3)
        assert "3 times" in failed["error"] and "SIGKILL" in failed["error"]
        assert checked_plan(client, failed)["cost"] <= job["cost"]
    assert ended(client, behind)["status"] == "succeeded"
    assert metrics(client)['pourplan_jobs_finished_total{status="failed"}'] == 1


def test_cancel_needs_no_answer_from_the_solver(service, client):
    with mid_solve(client) as job:
        solver = solver_of(service, job)
        solver.suspend()
        stopped = cancel(client, job)
        assert stopped["status"] == "cancelled"
        checked_plan(client, stopped)
        eventually(lambda: not is_alive(solver))


def test_cancel_needs_no_answer_from_the_worker(service, client):
    with mid_solve(client) as job:
        worker = worker_of(service, job)
        worker.suspend()
        try:
            stopped = cancel(client, job)
        finally:
            worker.resume()
        assert stopped["status"] == "cancelled"
        eventually(lambda: logged_for(service, job, "Job is no longer ours"))
        assert latest(client, job) == stopped
        checked_plan(client, stopped)


def test_nothing_is_left_in_the_queue(service, client):
    solved(client, quick())
    eventually(lambda: sql(service.database_url, "TABLE procrastinate_jobs") == [])
