"""One tenant cannot keep another out, and work stops when its caller hangs up."""

import json
import resource
import socket
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from app.allocation.process import MOST_OPEN
from benchmarks.generate import generate
from tests.jobs import BRISK, assert_problem, cancel, endless, quick, running
from tests.service import Service, ended, eventually, solved, submit

DESCRIPTORS = 200, 400
"""The soft limit that the service starts with, and the hard one."""

QUOTE = {"order": {"volume": 8, "start": "10:00", "travel_minutes": 20}}


@pytest.fixture(scope="module")
def service():
    popen = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, DESCRIPTORS)}
    keys = "greedy:greedy,other:other"
    with Service(api_keys=keys, max_queued_jobs=5, popen=popen, **BRISK) as shared:
        yield shared


def client_of(service, key):
    headers = {"Authorization": f"Bearer {key}"}
    return httpx.Client(base_url=service.url, headers=headers, timeout=90, trust_env=False)


@pytest.fixture
def greedy(service):
    with client_of(service, "greedy") as client:
        yield client


@pytest.fixture
def other(service):
    with client_of(service, "other") as client:
        yield client


@contextmanager
def open_calls(client, count, path, body=None):
    """The greedy tenant's calls, which are sent and left unanswered until they hang up."""
    content = b"" if body is None else json.dumps(body).encode()
    head = (
        f"{'POST' if content else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\n"
        f"Authorization: Bearer greedy\r\nContent-Length: {len(content)}\r\n\r\n"
    )
    with ExitStack() as stack:
        lines = []
        for _ in range(count):
            address = "127.0.0.1", client.base_url.port
            lines.append(stack.enter_context(socket.create_connection(address, 60)))
            lines[-1].sendall(head.encode() + content)
        yield lines


def answers(lines):
    """The status of each call that has been answered so far."""
    statuses = []
    for line in lines:
        line.setblocking(False)
        try:
            statuses.append(int(line.recv(12, socket.MSG_PEEK)[9:]))
        except BlockingIOError:
            continue
    return statuses


def forks(service):
    """The processes at work on calls, without the fork server."""
    return service.descendants("app.api.fork_server_main")[1:]


def test_a_full_queue_neither_refuses_another_tenant_nor_goes_before_it(greedy, other):
    blocker = running(greedy, submit(greedy, endless()), 1)
    waiting = [submit(greedy, quick()) for _ in range(5)]
    assert_problem(greedy.post("/v1/jobs", json=quick()), 429)
    late = [submit(other, quick()) for _ in range(2)]
    cancel(greedy, blocker)

    starts = [(ended(greedy, job)["started_at"], "g") for job in waiting]
    starts += [(ended(other, job)["started_at"], "o") for job in late]
    assert "".join(tenant for _, tenant in sorted(starts)) == "ogogggg"


def test_a_crowd_of_risk_calls_lets_a_quote_by_and_ends_when_it_hangs_up(service, greedy, other):
    large = solved(greedy, generate(1) | {"options": quick()["options"]})
    small = solved(other, quick())
    with open_calls(greedy, 45, f"/v1/jobs/{large['id']}/risk?runs=10000") as lines:
        eventually(lambda: forks(service))
        assert other.post(f"/v1/jobs/{small['id']}/quotes", json=QUOTE).json()["offers"]
        assert len(answers(lines)) < 20
    eventually(lambda: not forks(service), seconds=5)
    assert greedy.get(f"/v1/jobs/{large['id']}/risk?runs=1").status_code == 200


def test_a_tenant_with_every_allocation_slot_leaves_another_its_share(service, greedy, other):
    slow = generate(0.5) | {"options": {"time_limit_seconds": 600}}
    with open_calls(greedy, MOST_OPEN + 1, "/v1/allocations", slow) as lines:
        assert eventually(lambda: answers(lines)) == [429]
        assert other.post("/v1/allocations", json=quick()).status_code == 200
    eventually(lambda: not service.descendants("app.allocation.child"))


def test_a_forked_process_that_dies_gives_a_503_and_the_next_call_a_new_one(service, greedy):
    job = solved(greedy, generate(1) | {"options": quick()["options"]})
    with open_calls(greedy, 1, f"/v1/jobs/{job['id']}/risk?runs=10000") as lines:
        eventually(lambda: forks(service), pause=0.005)
        for process in reversed(service.descendants("app.api.fork_server_main")):
            process.kill()
        assert eventually(lambda: answers(lines)) == [503]
    eventually(lambda: greedy.get(f"/v1/jobs/{job['id']}/plan.csv").status_code == 200)


def test_long_polls_get_a_503_before_the_descriptors_run_out(service, greedy, other):
    soft, hard = DESCRIPTORS
    assert service.process.rlimit(resource.RLIMIT_NOFILE) == (hard, hard)
    job = submit(greedy, endless())
    with ExitStack() as stack:
        lines = []
        for _ in range(10):
            lines += stack.enter_context(open_calls(greedy, 50, f"/v1/jobs/{job['id']}?wait=600"))
            assert other.get("/healthz").status_code == 200
        eventually(lambda: len(answers(lines)) > len(lines) - soft)
        assert set(answers(lines)) == {503}
        theirs = submit(other, quick())
        assert other.get(f"/v1/jobs/{theirs['id']}?wait=0.1").status_code == 200
    eventually(lambda: greedy.get(f"/v1/jobs/{job['id']}?wait=0.1").status_code == 200)
    cancel(greedy, job)
    assert "Too many open files" not in service.output


def test_another_tenant_s_day_is_not_there(service, greedy):
    url = greedy.post("/v1/days", json={"problem": quick(), "clock": "events"}).headers["location"]
    events = [{"type": "tick"}, {"type": "truck_down", "truck": "T1"}]
    parts = ["", "/plan", "/problem", "/events", "/stream", "/report", "/risk", "/plan.csv"]
    assert greedy.get(url, params={"wait": 60}).json()["plan_version"]

    with client_of(service, "other") as other:
        answers = [other.get(url + part) for part in parts]
        answers += [other.post(f"{url}/events", json={"events": [event]}) for event in events]
        answers += [other.post(f"{url}/previews", json={"trip": "slab-1"}), other.delete(url)]

        assert {answer.status_code for answer in answers} == {404}
        assert other.get("/v1/days").json()["items"] == []
    assert greedy.get(f"{url}/plan").status_code == 200
    assert greedy.delete(url).status_code == 204
