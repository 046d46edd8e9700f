"""The job routes, on the running service."""

import json
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from app.examples import example_data
from tests.jobs import (
    assert_problem,
    cancel,
    checked_plan,
    endless,
    events,
    latest,
    metrics,
    mid_solve,
    quick,
)
from tests.service import ended, solved, submit


def test_a_day_goes_in_and_a_checked_plan_comes_out(client, service):
    request = example_data("tiny")
    answer = client.post("/v1/jobs", json=request)
    job = answer.json()
    assert (answer.status_code, job["status"], job["attempt"]) == (202, "queued", 0)
    assert answer.headers["Location"] == f"/v1/jobs/{job['id']}"
    done = ended(client, job)
    assert (done["status"], done["attempt"], done["name"]) == ("succeeded", 1, "Two pours")
    assert done["created_at"] <= done["started_at"] <= done["finished_at"]
    assert done["progress"]["fraction"] == 1
    assert done["summary"]["served_volume"] == 22
    assert checked_plan(client, done)["summary"] == done["summary"]
    assert client.get(f"/v1/jobs/{job['id']}/problem").json() == request
    told = [line["message"] for line in service.logged("Job") if line["job_id"] == job["id"]]
    assert {"Job accepted", "Job started"} <= set(told)


def test_a_running_job_has_its_best_plan_and_a_queued_one_has_none(client):
    with mid_solve(client) as job:
        waiting = submit(client, quick())
        assert client.get(f"/v1/jobs/{job['id']}/plan").json()["cost"] <= job["cost"]
        assert (
            "queued" in assert_problem(client.get(f"/v1/jobs/{waiting['id']}/plan"), 409)["detail"]
        )
        assert client.get(f"/v1/jobs/{job['id']}?wait=0.1").json()["status"] == "running"
        figures = metrics(client)
        assert (figures["pourplan_jobs_queued"], figures["pourplan_jobs_running"]) == (1, 1)
    # Deleting the running job has freed the worker.
    assert ended(client, waiting)["status"] == "succeeded"


def test_events_show_each_status_and_ever_lower_costs(client):
    with mid_solve(client) as ahead:
        job, seen = submit(client, endless()), []
        with client.stream("GET", f"/v1/jobs/{job['id']}/events") as stream:
            assert stream.headers["Content-Type"].startswith("text/event-stream")
            for kind, state in events(stream):
                seen.append((kind, state))
                if state["status"] == "queued":
                    cancel(client, ahead)
                elif kind == "progress" and state["plan_version"]:
                    cancel(client, job)
    statuses = [state["status"] for kind, state in seen if kind == "status"]
    assert statuses == ["queued", "running", "cancelled"]
    costs = [cost for _, state in seen if (cost := state["progress"]["cost"])]
    assert costs and costs == sorted(costs, reverse=True)


def test_cancel_while_queued_mid_solve_and_twice(client):
    with mid_solve(client) as job:
        never_run = cancel(client, submit(client, quick()))
        assert (never_run["status"], never_run["attempt"]) == ("cancelled", 0)
        with ThreadPoolExecutor() as pool:
            first, second = pool.map(cancel, [client] * 2, [job] * 2)
        assert first == second == cancel(client, job)
        assert (first["status"], first["error"]) == ("cancelled", None)
        assert checked_plan(client, first)["cost"] <= job["cost"]
    done = solved(client, quick())
    assert cancel(client, done) == done
    assert latest(client, never_run) == never_run


def test_cancel_at_once_is_never_lost_and_never_stops_the_next_job(client):
    for _ in range(10):
        assert cancel(client, submit(client, endless()))["status"] == "cancelled"
    assert solved(client, quick())["summary"]["served_volume"] == 22


def test_concurrent_submits_with_one_key_make_one_job(client):
    name, headers = str(uuid4()), {"Idempotency-Key": str(uuid4())}
    request = quick(name=name)
    with ThreadPoolExecutor(16) as pool:
        jobs = list(pool.map(lambda _: submit(client, request, headers=headers), range(16)))
    assert len({job["id"] for job in jobs}) == 1
    assert [job["name"] for job in client.get("/v1/jobs").json()["items"]].count(name) == 1
    ended(client, jobs[0])

    respaced = json.dumps(request, indent=2, sort_keys=True)
    assert client.post("/v1/jobs", content=respaced, headers=headers).json()["id"] == jobs[0]["id"]
    assert_problem(client.post("/v1/jobs", json=quick(name="another"), headers=headers), 409)


def test_the_list_is_newest_first_in_pages_and_by_status(client):
    with mid_solve(client) as job:
        made = [cancel(client, submit(client, quick()))["id"] for _ in range(5)]
        first = client.get("/v1/jobs", params={"limit": 3}).json()
        second = client.get("/v1/jobs", params={"limit": 3, "cursor": first["next_cursor"]}).json()
        assert [j["id"] for j in first["items"] + second["items"]] == [*reversed(made), job["id"]]
        at_work = client.get("/v1/jobs", params={"status": "running"}).json()
        assert ([j["id"] for j in at_work["items"]], at_work["next_cursor"]) == ([job["id"]], None)


def test_polls_that_come_together_each_get_their_own_job(client):
    jobs = [cancel(client, submit(client, quick(name=str(n)))) for n in range(4)] * 10
    with ThreadPoolExecutor(20) as pool:
        assert list(pool.map(lambda job: latest(client, job), jobs)) == jobs


def test_a_deleted_job_is_gone_from_every_route(client):
    address = f"/v1/jobs/{solved(client, quick())['id']}"
    assert client.delete(address).status_code == 204
    for gone in (address, "/v1/jobs/no-id"):
        for part in ("", "/plan", "/problem", "/events"):
            assert_problem(client.get(gone + part), 404)
        assert_problem(client.post(f"{gone}/cancel"), 404)
        assert_problem(client.delete(gone), 404)


@pytest.mark.parametrize(
    "query", ["?limit=0", "?status=lost", "?cursor=x", "/any?wait=nan", "/any?wait=-1"]
)
def test_a_bad_parameter_is_named(client, query):
    (error,) = assert_problem(client.get(f"/v1/jobs{query}"), 422)["errors"]
    assert f"?{error['path']}=" in query


def test_metrics_count_each_job_once(client):
    before = metrics(client)
    solved(client, quick())
    after = metrics(client)
    for name in (
        'pourplan_jobs_finished_total{status="succeeded"}',
        "pourplan_job_wait_seconds_count",
        'pourplan_job_solve_seconds_bucket{le="+Inf"}',
    ):
        assert after[name] == before[name] + 1
    assert after["pourplan_job_solve_seconds_sum"] > before["pourplan_job_solve_seconds_sum"]
    assert after["pourplan_workers"] == 1
