"""What is too large or malformed is refused by name, and nothing of it is stored."""

import json
import socket
from contextlib import ExitStack

import pytest

from app.api.bodies import LARGE_BYTES
from app.storage.database import POOL_SIZE
from tests.jobs import assert_problem, quick, sql
from tests.service import Command, Service, ended, eventually, submit

MOST_BYTES = 2 * LARGE_BYTES
LIMITS = {
    "max_body_bytes": MOST_BYTES,
    "max_orders": 3,
    "max_trucks": 3,
    "max_pumps": 2,
    "max_loads": 10,
    "max_horizon_days": 2,
    "max_solve_seconds": 30,
    "max_threads": 2,
}
ORDER = quick()["orders"][0]


@pytest.fixture(scope="module")
def service():
    with Service("--workers", 0, **LIMITS) as strict:
        yield strict


@pytest.fixture
def client(service):
    return service.client


def stored(service):
    return sql(service.database_url, "SELECT count(*) FROM jobs")


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("orders", {"orders": [ORDER | {"id": n} for n in range(4)]}),
        ("trucks", {"trucks": [{"id": n, "capacity": 8} for n in range(4)]}),
        ("pumps", {"pumps": [{"id": n, "reach": 24} for n in range(3)]}),
        ("previous_pump_jobs", {"previous_pump_jobs": [{"pump": "B", "order": "A"}] * 4}),
        ("orders", {"orders": [ORDER | {"volume": 88}]}),
        ("orders[1].start", {"orders": [ORDER, ORDER | {"id": "B", "start": "2026-03-05T08:00"}]}),
        ("options.time_limit_seconds", {"options": {"time_limit_seconds": 31}}),
        ("options.threads", {"options": {"threads": 3}}),
    ],
)
def test_a_request_over_a_limit_is_told_the_limit(service, client, path, fields):
    before = stored(service)
    (error,) = assert_problem(client.post("/v1/jobs", json=quick(**fields)), 422)["errors"]
    assert error["path"].startswith(path)
    assert "limit" in error["message"]
    assert stored(service) == before


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/checks"])
def test_a_body_over_the_limit_is_refused_whether_or_not_it_states_its_length(client, route):
    assert_problem(client.post(route, content=b" " * (MOST_BYTES + 1)), 413)
    assert_problem(client.post(route, content=iter([b" " * MOST_BYTES, b" "])), 413)


def test_a_large_body_is_read_like_a_small_one(client):
    padded = json.dumps(quick(orders=[ORDER | {"volume": -1}])) + " " * LARGE_BYTES
    (error,) = assert_problem(client.post("/v1/jobs", content=padded), 422)["errors"]
    assert error["path"] == "orders[0].volume"


def spoilt(old, new):
    return json.dumps(quick()).encode().replace(old, new)


MALFORMED = {
    "empty": b"",
    "a list": b"[]",
    "cut short": spoilt(b"}}", b""),
    "deep lists": b"[" * 100_000,
    "deep objects": b'{"a":' * 900 + b"1" + b"}" * 900,
    "NaN": spoilt(b"16", b"NaN"),
    "infinity": spoilt(b"16", b"1e999"),
    "a long number": spoilt(b"16", b"9" * 5000),
    "NUL": spoilt(b"slab", rb"sl\u0000ab"),
    "NUL in a field's name": spoilt(b"name", rb"na\u0000me"),
    "a lone surrogate": spoilt(b"slab", rb"\ud800"),
    "a lone surrogate in a field's name": spoilt(b"name", rb"\udfff"),
    "not UTF-8": spoilt(b"slab", b"\xff\xfe"),
    "an encoded surrogate": spoilt(b"slab", b"\xed\xa0\x80"),
}


@pytest.mark.parametrize("body", MALFORMED.values(), ids=MALFORMED)
def test_a_malformed_body_is_a_422(service, client, body):
    before = stored(service)
    for route in ("/v1/jobs", "/v1/checks", "/v1/allocations"):
        assert assert_problem(client.post(route, content=body), 422)["errors"]
    assert stored(service) == before


@pytest.mark.parametrize("text", ["%00", "%ff", "%ed%a0%80"])
def test_a_malformed_address_or_header_is_refused(client, text):
    assert_problem(client.get(f"/v1/jobs/{text}"), 404)
    assert_problem(client.get(f"/v1/jobs?cursor={text}&status={text}"), 422)
    assert_problem(client.post("/v1/jobs", json=quick(), headers={"Idempotency-Key": b"\xff"}), 422)


def test_a_solver_over_its_memory_fails_the_job_at_once(service, client):
    settings = {"preload_engines": "search", "max_solver_memory_mb": 10}
    with Command("worker", database_url=service.database_url, **settings) as worker:
        worker.await_log("Worker ready")
        job = ended(client, submit(client, quick()))
    assert (job["status"], job["attempt"]) == ("failed", 1)
    assert "10 MB" in job["error"]


def test_waiting_clients_hold_no_connection_and_no_thread(service, client):
    waiting = submit(client, quick())["id"]
    threads = service.process.num_threads()
    with ExitStack() as stack:
        sockets = []
        for part in ["?wait=600", "/events"] * 50:
            line = stack.enter_context(
                socket.create_connection(("127.0.0.1", client.base_url.port), 60)
            )
            line.sendall(
                f"GET /v1/jobs/{waiting}{part} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
            )
            sockets.append(line)
        for stream in sockets[1::2]:
            eventually(lambda stream=stream: b"queued" in stream.recv(10_000))
        ours = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'pourplan'"
        assert sql(service.database_url, ours)[0][0] <= POOL_SIZE + 1
        assert service.process.num_threads() <= threads + 2
        assert client.post(f"/v1/jobs/{waiting}/cancel").status_code == 200
        for line in sockets:
            eventually(lambda line=line: b"cancelled" in line.recv(10_000))
