"""Calls to the operator's router. Its URL may hold a secret, so no error quotes it or a reply."""

from __future__ import annotations

import asyncio
import json
import os
import ssl
from collections.abc import Mapping
from functools import cache
from typing import Any

import httpx

from app.settings import PREFIX

AT_ONCE = 4
"""Requests of one caller."""
CONNECT_SECONDS = 3.0
LONGEST_ANSWER = 20_000_000
"""In bytes: some fifty times the largest table that is asked for."""

_TOO_LARGE = (413, 414, 431)
_ADVICE = {
    3: f" Redirects are not followed: set {PREFIX}ROUTER_URL to where it leads.",
    4: f" Check {PREFIX}ROUTER_URL and {PREFIX}ROUTER_KIND.",
}


class RouterAway(Exception):
    """The router gave no answer that can be used. The message has the cause, for any user."""


class TooLarge(RouterAway):
    def __init__(self) -> None:
        super().__init__("The router refuses even one drive as too large a request.")


class Connection:
    """One caller's. Each has turns of its own, so that a small call never waits behind a large."""

    def __init__(self, url: str, timeout: float) -> None:
        self._url, self._timeout = httpx.URL(url), timeout
        self._turns = asyncio.Semaphore(AT_ONCE)

    async def ask(
        self, path: str, query: Mapping[str, str] | None = None, body: object = None
    ) -> dict[str, Any]:
        """The JSON of an answer, or of a refusal with status 400. With a `body` it is a POST."""
        base, _, own_query = self._url.raw_path.decode().partition("?")
        # Not as `params`, which would percent-encode the semicolons that OSRM wants as they are.
        parts = [*(f"{name}={value}" for name, value in (query or {}).items()), own_query]
        target = f"{base.rstrip('/')}{path}?{'&'.join(filter(None, parts))}".removesuffix("?")
        try:
            async with self._turns, asyncio.timeout(self._timeout):
                content = await self._fetch(self._url.copy_with(raw_path=target.encode()), body)
        except TimeoutError:
            raise RouterAway(f"The router did not answer in {self._timeout:g} s.") from None
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise RouterAway(f"The router cannot be reached: {_cause(error)}.") from None
        except httpx.HTTPError:
            raise RouterAway("The router closed the connection before it had answered.") from None
        try:
            answer = json.loads(content)
        except (ValueError, RecursionError):
            raise not_understood() from None
        if not isinstance(answer, dict | list):
            raise not_understood()
        return answer if isinstance(answer, dict) else {"items": answer}

    async def _fetch(self, url: httpx.URL, body: object) -> bytearray:
        async with _client().stream("GET" if body is None else "POST", url, json=body) as answer:
            status, content = answer.status_code, bytearray()
            if status in _TOO_LARGE:
                raise TooLarge
            if status not in (200, 400):
                advice = "" if status == 429 else _ADVICE.get(status // 100, "")
                raise RouterAway(f"The router answered with status {status}.{advice}")
            async for part in answer.aiter_bytes():
                content += part
                if len(content) > LONGEST_ANSWER:
                    raise not_understood()
            return content


@cache
def _client() -> httpx.AsyncClient:
    """It takes no proxy from the environment; its transport does take SSL_CERT_FILE.

    No connection is kept, so none is found dead after the router has restarted.
    """
    limits = httpx.Limits(max_connections=None, max_keepalive_connections=0)
    return httpx.AsyncClient(
        transport=httpx.AsyncHTTPTransport(limits=limits),
        trust_env=False,
        follow_redirects=False,
        timeout=httpx.Timeout(None, connect=CONNECT_SECONDS),
        headers={"User-Agent": "Pourplan"},
    )


def not_understood(code: object = None) -> RouterAway:
    """`code` is that of a refusal. It is shown if it is a plain word or number."""
    if code is not None and str(code).isalnum() and len(str(code)) <= 30:
        return RouterAway(f"The router refused a request with the code {code}.{_ADVICE[4]}")
    return RouterAway(f"The router's answer is not understood.{_ADVICE[4]}")


def _cause(error: BaseException) -> str:
    """In the system's words, which leave out the address."""
    if isinstance(error, httpx.ConnectTimeout):
        return "it did not take the connection in time"
    while inner := error.__cause__ or error.__context__:
        error = inner.exceptions[0] if isinstance(inner, ExceptionGroup) else inner
        if isinstance(error, ssl.SSLError):
            return f"TLS failed with {error.reason}"
        if isinstance(error, OSError) and error.errno:
            return (
                os.strerror(error.errno) if error.errno > 0 else "its name is not known"
            ).lower()
    return "the connection failed"
