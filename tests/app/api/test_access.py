"""Keys and tenants; and without keys, the Host and Origin headers."""

from contextlib import ExitStack

import httpx
import pytest

from tests.jobs import assert_problem, cancel, quick, sql
from tests.service import Service, submit

KEYS = {
    "old": "acme:0ld-s3cret",
    "new": "acme:n3w-s3cret",
    "rival": "rival:r-s3cret",
    "bare": "b-s3cret",
}
ERP = "https://erp.example"
MOST_QUEUED = 3


@pytest.fixture(scope="module")
def locked():
    settings = {"cors_origins": ERP, "log_level": "debug", "max_queued_jobs": MOST_QUEUED}
    settings["max_fleets"] = 1
    with Service("--workers", 0, api_keys=",".join(KEYS.values()), **settings) as service:
        yield service


@pytest.fixture
def holders(locked):
    sql(locked.database_url, "DELETE FROM jobs")
    with ExitStack() as stack:
        yield {
            name: stack.enter_context(
                httpx.Client(
                    base_url=locked.url,
                    headers={"Authorization": f"Bearer {entry.rpartition(':')[2]}"},
                    timeout=90,
                    trust_env=False,
                )
            )
            for name, entry in KEYS.items()
        }


def listed(client):
    return [job["id"] for job in client.get("/v1/jobs").json()["items"]]


def test_every_route_with_data_needs_a_key(locked):
    paths = locked.client.get("/openapi.json").json()["paths"]
    assert paths.keys() > {"/v1/jobs", "/metrics", "/healthz", "/readyz"}
    for path, operations in paths.items():
        for method in operations:
            answer = locked.client.request(method, path)
            if path in ("/healthz", "/readyz"):
                assert answer.status_code == 200
            else:
                assert_problem(answer, 401)
                assert answer.headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize(
    "header",
    [
        b"Bearer",
        b"Bearer b-s3cre",
        b"Bearer b-s3cret!",
        b"Bearer acme",
        b"Basic b-s3cret",
        b"Bearer \xff",
    ],
)
def test_what_is_nearly_a_key_is_none(locked, header):
    assert_problem(locked.client.get("/v1/jobs", headers={"Authorization": header}), 401)


def test_keys_of_one_tenant_share_its_jobs_and_no_other_sees_them(locked, holders):
    job = submit(holders["old"], quick())
    assert listed(holders["new"]) == [job["id"]]
    paths = locked.client.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path in paths if "{job_id}" in path for method in paths[path]]
    assert len(routes) >= 6
    bodies = {"quotes": {"order": quick()["orders"][0]}, "replan": {"now": "08:00"}}
    for stranger in (holders["rival"], holders["bare"]):
        assert listed(stranger) == []
        for method, path in routes:
            body = bodies.get(path.rpartition("/")[2])
            assert_problem(stranger.request(method, path.format(job_id=job["id"]), json=body), 404)
    assert holders["new"].get(f"/v1/jobs/{job['id']}").json() == job


def test_a_bare_key_has_the_jobs_that_were_stored_without_keys(locked, holders):
    with Service("--workers", 0, database_url=locked.database_url) as keyless:
        job = submit(keyless.client, quick())
    assert (listed(holders["bare"]), listed(holders["old"])) == ([job["id"]], [])


def test_each_tenant_has_its_own_idempotency_keys(holders):
    headers = {"Idempotency-Key": "monday"}
    old, new, rival = (
        submit(holders[n], quick(), headers=headers) for n in ("old", "new", "rival")
    )
    assert old["id"] == new["id"] != rival["id"]


def test_a_full_queue_refuses_that_tenant_alone_and_still_answers_a_repeat(holders):
    keys = [{"Idempotency-Key": str(n)} for n in range(MOST_QUEUED + 1)]
    jobs = [submit(holders["old"], quick(), headers=key) for key in keys[:-1]]
    for headers in ({}, keys[-1]):
        refusal = holders["new"].post("/v1/jobs", json=quick(), headers=headers)
        assert_problem(refusal, 429)
        assert int(refusal.headers["Retry-After"]) > 0
    assert submit(holders["old"], quick(), headers=keys[0]) == jobs[0]
    submit(holders["rival"], quick())
    cancel(holders["old"], jobs[0])
    submit(holders["old"], quick())


def test_each_tenant_has_its_own_fleets_and_its_own_limit_on_them(holders):
    acme, rival, address = holders["old"], holders["rival"], "/v1/fleets/north"
    fleet = {name: quick()[name] for name in ("plants", "trucks")}
    assert acme.put(address, json=fleet).status_code == 201
    assert "limit of 1" in assert_problem(acme.put("/v1/fleets/south", json=fleet), 422)["detail"]
    assert acme.put(address, json=fleet).status_code == 200

    assert rival.get("/v1/fleets").json() == {"items": []}
    for method in ("GET", "DELETE"):
        assert_problem(rival.request(method, address), 404)
    imported = rival.post("/v1/imports", files={"file": b"{}"}, data={"fleet": "north"})
    assert assert_problem(imported, 422)["errors"][0]["message"] == "There is no fleet north."
    assert rival.put(address, json=fleet | {"name": "Theirs"}).status_code == 201
    assert holders["new"].get(address).json() == fleet


def test_no_key_is_logged(locked, holders):
    submit(holders["old"], quick())
    locked.client.get("/v1/jobs", headers={"Authorization": "Bearer mistyped-s3cret"})
    assert "/v1/jobs" in locked.output
    assert "s3cret" not in locked.output


def test_only_the_origins_that_are_set_may_call_from_a_page(locked):
    def preflight(origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return locked.client.options("/v1/jobs", headers=headers)

    assert preflight(ERP).headers["Access-Control-Allow-Origin"] == ERP
    assert "Access-Control-Allow-Origin" not in preflight("https://other.example").headers


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example@localhost"},
        {"Host": "[broken"},
        {"Origin": "https://other.example"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_without_keys_a_foreign_host_or_origin_is_refused(client, headers):
    assert_problem(client.post("/v1/jobs", json=quick(), headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_without_keys_its_own_pages_may_call(client, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert client.get("/v1/jobs", headers=headers).status_code == 200
