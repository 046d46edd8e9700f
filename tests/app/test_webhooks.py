"""Webhooks from a service with two workers and two tenants, to a receiver on loopback."""

import asyncio
import os
import re
import socket
import subprocess
import sys
from datetime import datetime
from pathlib import Path
from uuid import uuid4

import httpx
import psycopg
import pytest
from standardwebhooks.webhooks import WebhookVerificationError

from app.storage import outbox
from app.storage.database import Database
from tests.jobs import BRISK, assert_problem, cancel, mid_solve, quick, sql
from tests.receiver import SILENCE, receiving
from tests.service import Service, ended, eventually, is_alive, solved

MOST = 3


@pytest.fixture(scope="module")
def receiver():
    with receiving() as running:
        yield running


@pytest.fixture(scope="module")
def erp_port():
    """Held for the manual's program. It can listen there too, since this socket never does."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture(scope="module")
def hooked(receiver, erp_port):
    listed = f"{receiver.url}/hooks, http://127.0.0.1:{erp_port}/hooks"
    settings = {"webhook_urls": listed, "max_webhooks": MOST, **BRISK}
    with Service("--workers", 2, api_keys="acme:a-key,rival:r-key", **settings) as service:
        service.client.headers["Authorization"] = "Bearer a-key"
        yield service


@pytest.fixture
def acme(hooked):
    sql(hooked.database_url, "DELETE FROM webhooks")
    return hooked.client


@pytest.fixture
def rival(hooked):
    headers = {"Authorization": "Bearer r-key"}
    with httpx.Client(base_url=hooked.url, headers=headers, timeout=90, trust_env=False) as client:
        yield client


class Hook:
    """A webhook with a path of its own at the receiver."""

    def __init__(self, client, receiver, *answers, **fields):
        self._client, self._receiver, self.path = client, receiver, f"/hooks/{uuid4()}"
        receiver.answers[self.path].extend(answers)
        answer = client.post("/v1/webhooks", json={"url": receiver.url + self.path, **fields})
        assert answer.status_code == 201, answer.text
        self.address, self.created = answer.headers["Location"], answer.json()

    def calls(self, count=1):
        return self._receiver.await_calls(self.path, count)

    def messages(self, count=1):
        return [call.verified(self.created["secret"]) for call in self.calls(count)]

    def shown(self, attempts=0):
        """Once it has so many attempts."""

        def read():
            shown = self._client.get(self.address).json()
            return len(shown["attempts"]) >= attempts and shown

        return eventually(read, 90)

    def is_untouched(self):
        shown = self.shown()
        return not (shown["waiting"] or shown["attempts"])


def post(service, count=1):
    """Messages for acme whose data are 1, 2 and so on."""
    each = "SELECT pourplan_post('acme', 'day.alert', n::text) FROM generate_series(1, %s) n"
    sql(service.database_url, each, count)


def hurry(service, change="UPDATE outbox SET due_at = now()"):
    sql(service.database_url, f"{change}; NOTIFY pourplan_outbox")


def test_with_no_url_listed_they_are_off_and_the_refusal_says_how_to_turn_them_on(client, receiver):
    answer = client.post("/v1/webhooks", json={"url": receiver.url, "events": ["job.ended"]})
    assert "POURPLAN_WEBHOOK_URLS" in assert_problem(answer, 422)["detail"]
    assert client.get("/v1/webhooks").json() == {"items": []}


def test_the_end_of_a_job_is_signed_and_sent_to_those_who_want_it(hooked, acme, rival, receiver):
    hook, of_days = Hook(acme, receiver), Hook(acme, receiver, events=["day.planned"])
    foreign = Hook(rival, receiver)
    job = solved(acme, quick())

    assert hook.messages() == [{"type": "job.ended", "timestamp": job["finished_at"], "data": job}]
    (call,), (attempt,) = hook.calls(), hook.shown(1)["attempts"]
    assert (attempt["message"], attempt["status"], attempt["error"]) == (call.id, 204, None)
    with pytest.raises(WebhookVerificationError):
        call.verified(foreign.created["secret"])
    assert of_days.is_untouched() and foreign.is_untouched()
    for text in (acme.get("/v1/webhooks").text, acme.get(hook.address).text, hooked.output):
        assert hook.created["secret"] not in text


def test_a_cancelled_job_has_ended_too(acme, receiver):
    hook = Hook(acme, receiver)
    with mid_solve(acme) as job:
        job = ended(acme, cancel(acme, job))
    assert job["status"] == "cancelled"
    assert [message["data"] for message in hook.messages()] == [job]


def test_a_message_stands_or_falls_with_the_transaction_that_ends_its_job(hooked, acme, receiver):
    def fail_and_delete(error, day=None):
        connection.execute(
            "INSERT INTO jobs (id, tenant, fingerprint, engine, time_limit_seconds, request, day) "
            "VALUES (%s, 'acme', '', 'auto', 1, '{}', %s)",
            [job := uuid4(), day],
        )
        end = "UPDATE jobs SET status = 'failed', finished_at = now(), error = %s WHERE id = %s"
        connection.execute(end, [error, job])
        connection.execute("DELETE FROM jobs WHERE id = %s", [job])

    hook = Hook(acme, receiver)
    with psycopg.connect(hooked.database_url) as connection:
        fail_and_delete("Rolled back")
        connection.rollback()
        fail_and_delete("A day's own", day=uuid4())
        fail_and_delete("Committed")
    assert [message["data"]["error"] for message in hook.messages()] == ["Committed"]


def test_a_day_tells_of_each_plan_and_once_of_each_alert(acme, rival, receiver):
    def after(*events):
        if events:
            acme.post(f"{address}/events", json={"events": events}).raise_for_status()
        return acme.get(address, params={"wait": 80}).json()

    hook, foreign = Hook(acme, receiver), Hook(rival, receiver)
    opened = acme.post("/v1/days", json={"problem": quick(), "clock": "events"}).json()
    address = f"/v1/days/{opened['id']}"
    days = [
        after(),
        after({"type": "truck_down", "truck": "T2", "at": "06:00"}),
        after({"type": "order", "order": {"id": "footing", "volume": 5}}),
    ]
    eventually(lambda: hook.shown()["waiting"] == 0, 90)

    alerts = {alert["id"]: alert for day in days[::-1] for alert in day["alerts"]}
    assert "truck_down" in {alert["code"] for alert in days[1]["alerts"]}
    told = {"day.planned": [], "day.alert": []}
    for message in hook.messages():
        told[message["type"]].append(message["data"])
    assert told["day.planned"] == days
    assert len(told["day.alert"]) == len(alerts)
    assert all({"day": opened["id"], "alert": a} in told["day.alert"] for a in alerts.values())
    assert foreign.is_untouched()


def test_the_manuals_erp_prints_what_the_manual_shows(hooked, acme, erp_port):
    manual = (Path(__file__).parents[2] / "docs/erp.md").read_text()
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", manual, re.MULTILINE | re.DOTALL))
    given = {"API": hooked.url, "KEY": "a-key", "PORT": str(erp_port), "no_proxy": "127.0.0.1"}
    command = [sys.executable, "-c", blocks["python"]]
    run = subprocess.run(command, env=os.environ | given, capture_output=True, text=True)
    assert (run.returncode, run.stderr, run.stdout) == (0, "", blocks["text"])


def test_a_tenant_sees_and_deletes_only_its_own(hooked, acme, rival, receiver):
    older, hook = Hook(acme, receiver, events=["job.ended"]), Hook(acme, receiver, SILENCE)
    listed = acme.get("/v1/webhooks").json()["items"]
    assert [item["id"] for item in listed] == [hook.created["id"], older.created["id"]]
    assert rival.get("/v1/webhooks").json() == {"items": []}
    for method in ("GET", "DELETE"):
        assert_problem(rival.request(method, hook.address), 404)
        assert_problem(acme.request(method, "/v1/webhooks/first"), 404)

    post(hooked, 2)
    assert hook.calls() and hook.shown()["waiting"] == 2
    assert acme.delete(hook.address).status_code == 204
    assert_problem(acme.get(hook.address), 404)
    assert sql(hooked.database_url, "TABLE outbox") == []


@pytest.mark.parametrize(
    ("path", "fields", "field"),
    [
        ("/other", {}, "url"),
        ("/hooks/" + "a" * 2000, {}, "url"),
        ("/hooks", {"events": ["job.ended", "job.begun"]}, "events[1]"),
        ("/hooks", {"events": []}, "events"),
        ("/hooks", {"secret": "mine"}, "secret"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_one_is_refused_at_its_field(acme, receiver, path, fields, field):
    answer = acme.post("/v1/webhooks", json={"url": receiver.url + path, **fields})
    assert [error["path"] for error in assert_problem(answer, 422)["errors"]] == [field]


def test_each_tenant_may_have_so_many(acme, rival, receiver):
    hooks = [Hook(acme, receiver) for _ in range(MOST)]
    answer = acme.post("/v1/webhooks", json={"url": f"{receiver.url}/hooks"})
    assert f"limit of {MOST}" in assert_problem(answer, 422)["detail"]
    Hook(rival, receiver)
    acme.delete(hooks[0].address)
    Hook(acme, receiver)


def test_a_failure_is_retried_later_each_time_with_the_same_id_and_body(hooked, acme, receiver):
    hook = Hook(acme, receiver, 500, 404)
    post(hooked)
    hook.shown(2)
    hurry(hooked)
    shown = hook.shown(3)

    assert [(a["attempt"], a["status"]) for a in shown["attempts"]] == [
        (3, 204),
        (2, 404),
        (1, 500),
    ]
    second, first = (
        datetime.fromisoformat(attempt["retry_at"]) - datetime.fromisoformat(attempt["at"])
        for attempt in shown["attempts"][1:]
    )
    assert 0 < first.total_seconds() < second.total_seconds()
    assert (shown["waiting"], len(hook.messages())) == (0, 3)
    assert len({(call.id, call.body) for call in hook.calls()}) == 1


@pytest.mark.parametrize(("age", "waiting"), [("22 hours", 1), ("23 hours 30 minutes", 0)])
def test_a_message_is_retried_for_a_day(hooked, acme, receiver, age, waiting):
    hook = Hook(acme, receiver, 500)
    aged = f"UPDATE outbox SET failures = 30, created_at = now() - interval '{age}'"
    hurry(hooked, f"SELECT pourplan_post('acme', 'day.alert', '1'); {aged}")
    shown = hook.shown(1)
    assert shown["waiting"] == bool(shown["attempts"][0]["retry_at"]) == waiting


def test_a_receiver_that_answers_410_gets_no_more(hooked, acme, receiver):
    hook = Hook(acme, receiver, 410)
    post(hooked, 3)
    assert hook.shown(1)["events"] == []
    post(hooked)
    assert (hook.shown()["waiting"], len(hook.calls())) == (0, 1)


def test_the_list_is_checked_again_when_a_message_is_sent(hooked, acme, receiver):
    hook = Hook(acme, receiver)
    sql(hooked.database_url, "UPDATE webhooks SET url = %s", f"{receiver.url}/listed-before")
    post(hooked)
    assert "POURPLAN_WEBHOOK_URLS" in hook.shown(1)["attempts"][0]["error"]
    assert receiver.calls["/listed-before"] == []


def test_two_workers_send_each_once_in_order_past_a_silent_receiver(hooked, acme, receiver):
    silent, hook = Hook(acme, receiver, *[SILENCE] * 9), Hook(acme, receiver)
    count = outbox.ATTEMPTS_KEPT + 5
    post(hooked, count)
    eventually(lambda: hook.shown()["waiting"] == 0, 90, pause=0.2)

    assert [message["data"] for message in hook.messages()] == list(range(1, count + 1))
    kept = [attempt["message"] for attempt in hook.shown()["attempts"]]
    assert kept[::-1] == [call.id for call in hook.calls()[5:]]
    assert silent.shown()["waiting"] == count


def test_the_oldest_of_too_many_messages_and_those_of_yesterday_are_dropped(hooked, acme, receiver):
    async def prune():
        database = Database(hooked.database_url)
        await outbox.prune(database)
        await database.close()

    url = hooked.database_url
    Hook(acme, receiver)
    sql(url, "UPDATE webhooks SET leased_until = now() + interval '1 hour'")
    post(hooked, outbox.MOST_WAITING + 2)
    sql(url, "UPDATE outbox SET created_at = now() - interval '25 hours' WHERE data = '3'")
    asyncio.run(prune())
    left = "SELECT min(data::int), max(data::int) FROM outbox"
    assert eventually(lambda: sql(url, left) == [(4, outbox.MOST_WAITING + 2)])


def test_a_message_outlives_a_worker_that_is_killed_and_one_that_is_stopped(hooked, acme, receiver):
    def sender_of(call):
        (worker,) = (
            process
            for process in hooked.descendants("worker")
            if any(open.laddr.port == call.port for open in process.net_connections())
        )
        return worker

    hook = Hook(acme, receiver, SILENCE, SILENCE)
    post(hooked)
    sender_of(hook.calls()[0]).kill()
    hurry(hooked, "UPDATE webhooks SET leased_until = now()")
    second = sender_of(hook.calls(2)[1])
    lease = sql(hooked.database_url, read_lease := "SELECT leased_until FROM webhooks")
    second.terminate()
    eventually(lambda: not is_alive(second))
    assert sql(hooked.database_url, read_lease) != lease

    shown = hook.shown(1)
    assert (shown["waiting"], shown["attempts"][0]["status"]) == (0, 204)
    assert [message["data"] for message in hook.messages()] == [1, 1, 1]
    assert len({call.id for call in hook.calls()}) == 1
