"""The API, a worker and Postgres as separate processes, of which Postgres or the API goes away."""

import time
from contextlib import contextmanager

import psutil
import pytest

from tests.jobs import (
    BRISK,
    STALL_SECONDS,
    assert_problem,
    cancel,
    checked_plan,
    endless,
    latest,
    mid_solve,
    once,
    postgres,
    quick,
    running,
    sql,
)
from tests.service import Command, Service, ended, eventually, solved, submit

LISTENERS = "SELECT pid FROM pg_stat_activity WHERE query ILIKE 'LISTEN%' OR query = 'SELECT 1'"
SLEEPERS = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"


@pytest.fixture(scope="module")
def database():
    with postgres() as server:
        yield server


@pytest.fixture(scope="module")
def worker(database):
    health = database.data.path.parent / "health"
    settings = BRISK | {"expire_after_days": 30, "health_file": health}
    with Command("worker", "--database-url", database.data.url, **settings) as command:
        yield command


def api(database):
    return Service("--workers", 0, "--database-url", database.data.url, database_timeout_seconds=3)


@pytest.fixture(scope="module")
def client(database, worker):
    with api(database) as service:
        worker.await_log("Worker ready")
        yield service.client


@contextmanager
def stopped(database):
    database.stop()
    try:
        yield
    finally:
        database.start()


@contextmanager
def hung(database):
    server = psutil.Process(int((database.data.cluster / "postmaster.pid").read_text().split()[0]))
    server.suspend()
    backends = server.children()
    try:
        for backend in backends:
            backend.suspend()
        yield
    finally:
        for process in (server, *backends):
            process.resume()


def recovered(client):
    eventually(lambda: client.get("/readyz").status_code == 200)


@pytest.mark.parametrize("outage", [stopped, hung])
def test_an_outage_longer_than_the_stall_period_costs_no_job(database, client, outage):
    with mid_solve(client) as job:
        waiting = submit(client, quick())
        with outage(database):
            back_at = time.monotonic() + STALL_SECONDS + 1
            refusal = client.get(f"/v1/jobs/{job['id']}")
            assert_problem(refusal, 503)
            assert int(refusal.headers["Retry-After"]) > 0
            assert client.get("/healthz").status_code == 200
            if outage is stopped:
                assert_problem(client.post("/v1/jobs", json=quick()), 503)
                assert_problem(client.get("/readyz"), 503)
            time.sleep(max(0, back_at - time.monotonic()))
        recovered(client)
        # The worker was silent through no fault of its own, and keeps its job.
        enough = latest(client, job)["progress"]["elapsed_seconds"] + 1
        later = once(client, job, lambda now: now["progress"]["elapsed_seconds"] > enough)
        assert (later["status"], later["attempt"]) == ("running", 1)
        checked_plan(client, cancel(client, job))
    assert ended(client, waiting)["status"] == "succeeded"


def test_a_result_that_a_restart_keeps_from_being_stored_is_stored_after_it(database, client):
    url = database.data.url
    ((started,),) = sql(url, "SELECT pg_postmaster_start_time()")
    # Until Postgres has been restarted, the write that ends a job hangs.
    holding = f"""
        CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_sleep(3600); END';
        CREATE TRIGGER hold BEFORE UPDATE OF finished_at ON jobs FOR EACH ROW
        WHEN (pg_postmaster_start_time() = '{started}') EXECUTE FUNCTION hold()
    """
    sql(url, holding)
    try:
        job = submit(client, quick())
        eventually(lambda: sql(url, SLEEPERS), 90)
        assert latest(client, job)["status"] == "running"
    finally:
        database.stop()
        database.start()
        sql(url, "DROP FUNCTION hold CASCADE")
    recovered(client)
    done = ended(client, job)
    assert (done["status"], done["attempt"]) == ("succeeded", 1)
    checked_plan(client, done)


def test_after_a_restart_both_are_told_of_jobs_again_and_need_not_poll(database, client):
    with stopped(database):
        pass
    recovered(client)
    eventually(lambda: len(sql(database.data.url, LISTENERS)) >= 2)
    solved(client, quick())


def test_jobs_do_not_notice_that_the_api_is_killed(database, client):
    with api(database) as doomed:
        job = running(doomed.client, submit(doomed.client, endless()), attempt=1)
        headers = {"Idempotency-Key": "sent before the crash"}
        waiting = submit(doomed.client, quick(), headers=headers)
        doomed.process.kill()
    assert submit(client, quick(), headers=headers)["id"] == waiting["id"]
    once(client, job, lambda now: now["plan_version"])
    assert cancel(client, job)["attempt"] == 1
    assert ended(client, waiting)["status"] == "succeeded"


def test_only_jobs_that_ended_long_ago_expire(database, client):
    old, recent = solved(client, quick()), solved(client, quick())
    for job, days in ((old, 31), (recent, 29)):
        aging = "UPDATE jobs SET finished_at = now() - %s * interval '1 day' WHERE id = %s"
        sql(database.data.url, aging, days, job["id"])
    eventually(lambda: client.get(f"/v1/jobs/{old['id']}").status_code == 404)
    assert latest(client, recent)["status"] == "succeeded"


def test_a_healthy_worker_keeps_touching_its_file(database, client):
    health = database.data.path.parent / "health"
    eventually(health.exists)
    health.unlink()
    eventually(health.exists)


def test_a_worker_says_when_the_queue_refuses_it_and_goes_on_afterwards(database, worker, client):
    refusing = """
        CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM 1 / 0; END';
        CREATE TRIGGER refuse BEFORE UPDATE ON procrastinate_jobs
        FOR EACH ROW EXECUTE FUNCTION refuse()
    """
    sql(database.data.url, refusing)
    try:
        job = submit(client, quick())
        eventually(lambda: "No job can be taken from the queue. Trying again: div" in worker.output)
        assert latest(client, job)["status"] == "queued"
    finally:
        sql(database.data.url, "DROP FUNCTION refuse CASCADE")
    assert ended(client, job)["status"] == "succeeded"
