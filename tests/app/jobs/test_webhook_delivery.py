"""What one attempt makes of each kind of answer, and how long the next one waits."""

import asyncio
import socket
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from uuid import uuid4

import pytest

from app.jobs.webhook_delivery import deliver
from app.jobs.webhook_sender import retry_delay
from app.storage.outbox import Message
from tests.receiver import HANG_UP, SILENCE, receiving

SECRET = "whsec_" + "c2VjcmV0" * 4
HAPPENED = datetime(2026, 3, 2, 7, 30, tzinfo=UTC)


@pytest.fixture(scope="module")
def receiver():
    with receiving() as running:
        yield running


def send(url, data=None, **keywords):
    message = Message(uuid4(), "day.alert", "", HAPPENED, 0, uuid4(), url, SECRET, HAPPENED)
    return asyncio.run(deliver(message, data, [url.partition("?")[0]], **keywords))


def outcome_of(receiver, answer, **keywords):
    path = f"/{uuid4()}"
    receiver.answers[path].append(answer)
    return send(receiver.url + path, **keywords)


def test_an_old_message_is_signed_afresh_and_keeps_its_time_its_text_and_the_query(receiver):
    assert send(f"{receiver.url}/old?plant=a%20b", {"name": "Zoë 🚚"}).error is None
    (call,) = receiver.calls["/old?plant=a%20b"]
    assert call.headers["Content-Type"] == "application/json"
    assert call.verified(SECRET) == {
        "type": "day.alert",
        "timestamp": "2026-03-02T07:30:00Z",
        "data": {"name": "Zoë 🚚"},
    }


@pytest.mark.parametrize(
    ("answer", "error", "pause"),
    [
        (200, None, 0),
        ((202, {"Content-Length": "99"}), None, 0),
        (404, "The answer was 404.", 0),
        (503, "The answer was 503.", 1),
        ((429, {"Retry-After": "120"}), "The answer was 429.", 120),
        ((429, {"Retry-After": "9" * 400}), "The answer was 429.", 3600),
        ((429, {"Retry-After": "soon"}), "The answer was 429.", 1),
        (HANG_UP, "The connection was closed, or the answer was not HTTP.", 1),
    ],
)
def test_only_2xx_delivers_and_a_busy_receiver_gets_a_pause(receiver, answer, error, pause):
    outcome = outcome_of(receiver, answer)
    assert (outcome.error, outcome.pause) == (error, pause)


def test_retry_after_may_be_a_date(receiver):
    later = format_datetime(datetime.now(UTC) + timedelta(minutes=30), usegmt=True)
    assert 1500 < outcome_of(receiver, (503, {"Retry-After": later})).pause <= 1800


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_a_failure_and_is_not_followed(receiver, status):
    outcome = outcome_of(receiver, (status, {"Location": f"{receiver.url}/moved"}))
    assert "Redirects are not followed" in outcome.error
    assert receiver.calls["/moved"] == []


def test_silence_is_given_up_on(receiver):
    assert outcome_of(receiver, SILENCE, timeout=0.1).error == "There was no answer in 0.1 s."


def test_a_receiver_that_is_not_listening_is_a_failure():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        outcome = send(f"http://127.0.0.1:{ours.getsockname()[1]}")
    assert outcome.status is None
    assert outcome.error.startswith("The connection failed")


def test_the_delay_doubles_from_a_second_to_an_hour():
    for failures, longest in {1: 1, 2: 2, 3: 4, 12: 2048, 13: 3600, 5000: 3600}.items():
        assert 0.8 * longest <= retry_delay(failures) <= longest
