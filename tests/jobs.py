"""Jobs to test the service with, and ways to look at them from outside."""

import json
from contextlib import contextmanager

import psycopg

from app.examples import example_data
from app.storage.embedded import EmbeddedPostgres
from tests.service import ended, eventually, open_folder, submit

STALL_SECONDS = 4
BRISK = {"heartbeat_seconds": 0.4, "stall_seconds": STALL_SECONDS, "preload_engines": "search"}
"""Settings under which a dead worker is missed soon, and its successor starts soon."""

ENDLESS_SECONDS = 600
USED_SECONDS = ENDLESS_SECONDS // 2


def quick(**fields):
    options = {"engine": "search", "threads": 1, "max_iterations": 20}
    return example_data("tiny") | {"options": options} | fields


def endless():
    """The search cannot prove this day optimal, so it runs until it is stopped."""
    options = {"engine": "search", "threads": 1, "time_limit_seconds": ENDLESS_SECONDS}
    return example_data("day") | {"options": options}


def latest(client, job):
    return client.get(f"/v1/jobs/{job['id']}").raise_for_status().json()


def once(client, job, condition):
    """The job, when it first meets the condition."""
    return eventually(lambda: condition(now := latest(client, job)) and now, 90, pause=0.05)


def running(client, job, attempt):
    return once(client, job, lambda now: (now["status"], now["attempt"]) == ("running", attempt))


def cancel(client, job):
    return client.post(f"/v1/jobs/{job['id']}/cancel").raise_for_status().json()


@contextmanager
def mid_solve(client):
    """An endless job that has stored a plan. It never outlasts the test."""
    job = submit(client, endless())
    try:
        yield once(client, job, lambda now: now["plan_version"])
    finally:
        client.delete(f"/v1/jobs/{job['id']}")


def checked_plan(client, job):
    """The job's plan, once the checker has agreed with it and with the job about its cost."""
    plan = client.get(f"/v1/jobs/{job['id']}/plan").raise_for_status().json()
    problem = client.get(f"/v1/jobs/{job['id']}/problem").json()
    given = {"problem": problem, "trips": plan["trips"], "pump_jobs": plan.get("pump_jobs", [])}
    verdict = client.post("/v1/checks", json=given).json()
    assert verdict["valid"], verdict
    assert verdict["cost"] == plan["cost"] == job["cost"]
    return plan


def shorten_next_attempt(url, job):
    """Have an endless job's next attempt begin with half its time used, and end by a count.

    A trigger makes the change as the job is queued again, so that no late write of the first
    attempt can undo it, and the second cannot start without it.
    """
    name = f"shorten_{job['id'].replace('-', '')}"
    sql(
        url,
        f"""
        CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            NEW.elapsed_seconds = {USED_SECONDS};
            NEW.request = jsonb_set(NEW.request::jsonb, '{{options,max_iterations}}', '20');
            RETURN NEW;
        END $$;
        CREATE TRIGGER {name} BEFORE UPDATE ON jobs FOR EACH ROW
        WHEN (NEW.id = '{job["id"]}' AND NEW.status = 'queued') EXECUTE FUNCTION {name}()
        """,
    )


def assert_resumed(client, job):
    """A second attempt went on from the time used, and did not lose the plan that `job` shows."""
    done = ended(client, job)
    assert (done["status"], done["attempt"]) == ("succeeded", 2), done
    assert done["cost"] <= job["cost"]
    assert checked_plan(client, done)["solve_seconds"] >= USED_SECONDS
    return done


def metrics(client):
    lines = client.get("/metrics").raise_for_status().text.splitlines()
    samples = (line.split() for line in lines if not line.startswith("#"))
    return {name: float(value) for name, value in samples}


def events(stream):
    """Server-sent events, as (kind, job)."""
    kind = None
    for line in stream.iter_lines():
        field, _, value = line.partition(": ")
        if field == "event":
            kind = value
        elif field == "data":
            yield kind, json.loads(value)


def assert_problem(answer, status):
    assert answer.status_code == status, answer.text
    assert answer.headers["Content-Type"] == "application/problem+json"
    problem = answer.json()
    assert problem["status"] == status
    assert problem["title"] and problem["detail"]
    return problem


def sql(url, statement, *values):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def postgres():
    """A server that is the test's to stop and start, and so is external to the service."""
    with open_folder() as folder:
        server = EmbeddedPostgres(folder / "data")
        server.claim()
        try:
            server.start()
            # No test cuts the power.
            sql(server.data.url, "ALTER SYSTEM SET fsync = off")
            sql(server.data.url, "SELECT pg_reload_conf()")
            yield server
        finally:
            server.release()
