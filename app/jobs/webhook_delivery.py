"""One attempt to deliver a message, as the Standard Webhooks specification has it."""

from __future__ import annotations

import asyncio
import json
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from typing import Any

import httpx
from standardwebhooks.webhooks import Webhook

from app.schemas.errors import printable
from app.schemas.webhook_urls import check_listed
from app.storage.outbox import Message, Outcome

TIMEOUT_SECONDS = 15.0
"""From looking up the host to the end of the answer's headers."""
BODY_SECONDS, BODY_BYTES = 1.0, 65_536
"""An answer's body is not used. So much is read, so that its sender sees no broken connection."""
LONGEST_PAUSE = 3600.0
SHORT_PAUSE = 1.0
"""For a receiver that is away or overloaded, so that its backlog is not tried all at once."""
_OVERLOADED = (429, 502, 503, 504)


async def deliver(
    message: Message, data: Any, listed: Sequence[str], timeout: float = TIMEOUT_SECONDS
) -> Outcome:
    began = time.monotonic()

    def failed(error: str) -> Outcome:
        return Outcome(time.monotonic() - began, error=error, pause=SHORT_PAUSE)

    try:
        check_listed(message.url, listed)
    except ValueError as error:
        return failed(f"The worker may not send to this URL. {error}")
    try:
        async with asyncio.timeout(timeout):
            answer = await _transport().handle_async_request(_request(message, data))
    except TimeoutError:
        return failed(f"There was no answer in {timeout:g} s.")
    except httpx.RemoteProtocolError:
        # Its text would quote what the other side sent.
        return failed("The connection was closed, or the answer was not HTTP.")
    except (httpx.TransportError, httpx.InvalidURL) as error:
        return failed(f"The connection failed: {printable(str(error) or 'it was reset', 200)}")
    await _discard_body(answer)
    return _outcome(answer, time.monotonic() - began)


@cache
def _transport() -> httpx.AsyncHTTPTransport:
    """Unlike a client it follows no redirect, keeps no cookie and takes no proxy from variables."""
    limits = httpx.Limits(max_connections=None, max_keepalive_connections=0)
    return httpx.AsyncHTTPTransport(limits=limits)


def _request(message: Message, data: Any) -> httpx.Request:
    happened = message.created_at.astimezone(UTC).isoformat().replace("+00:00", "Z")
    payload = {"type": message.type, "timestamp": happened, "data": data}
    body, now = json.dumps(payload, separators=(",", ":")), datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Pourplan",
        "Connection": "close",
        "webhook-id": str(message.id),
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(message.secret).sign(str(message.id), now, body),
    }
    return httpx.Request("POST", message.url, headers=headers, content=body)


async def _discard_body(answer: httpx.Response) -> None:
    try:
        with suppress(TimeoutError, httpx.TransportError):
            async with asyncio.timeout(BODY_SECONDS):
                async for _ in answer.aiter_raw():
                    if answer.num_bytes_downloaded > BODY_BYTES:
                        break
    finally:
        await answer.aclose()


def _outcome(answer: httpx.Response, seconds: float) -> Outcome:
    status = answer.status_code
    if answer.is_success:
        return Outcome(seconds, status)
    error = f"The answer was {status}."
    if status == HTTPStatus.GONE:
        return Outcome(seconds, status, f"{error} It gets no more messages.", unsubscribes=True)
    if answer.is_redirect:
        error += " Redirects are not followed."
    least = SHORT_PAUSE if status in _OVERLOADED else 0
    asked = _seconds_asked(answer.headers.get("Retry-After", ""))
    return Outcome(seconds, status, error, min(max(least, asked), LONGEST_PAUSE))


def _seconds_asked(retry_after: str) -> float:
    """It is a number of seconds or a date. Anything else asks for nothing."""
    if retry_after.isascii() and retry_after.isdigit():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
