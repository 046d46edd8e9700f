"""Each connection takes a file descriptor. A 503 comes before they run out."""

from __future__ import annotations

import asyncio
import resource
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.api.errors import RETRY_SOON, ApiError, problem

WANTED_DESCRIPTORS = 65_536
KEPT_BACK = 128
"""For the database, the workers, the forked processes and the allocations."""

CALLS_SHARE, WAITS_SHARE, TENANTS_SHARE = 0.9, 0.8, 0.6
"""Of the connections: those with a call under way, those of them that wait for a job, and those
that one of several tenants may have waiting."""

_COME_BACK = RETRY_SOON | {"Connection": "close"}


def raise_descriptor_limit() -> int:
    """As far as the hard limit allows. Returns the limit that then holds."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return WANTED_DESCRIPTORS
    wanted = WANTED_DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, WANTED_DESCRIPTORS)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


class Connections:
    def __init__(self, descriptors: int, tenants: int) -> None:
        self.most = max(descriptors - KEPT_BACK, descriptors // 2)
        self.calls = 0
        self._waits: Counter[str] = Counter()
        self._most_each = self.most * (TENANTS_SHARE if tenants > 1 else WAITS_SHARE)

    def check_room_to_wait(self, tenant: str) -> None:
        if self._waits.total() >= self.most * WAITS_SHARE or self._waits[tenant] >= self._most_each:
            detail = "Too many long polls and event streams are open. Poll with no wait, or retry."
            raise ApiError(503, detail, _COME_BACK)

    @contextmanager
    def waiting(self, tenant: str) -> Iterator[None]:
        """Counts a long poll or an event stream."""
        self._waits[tenant] += 1
        try:
            yield
        finally:
            self._waits[tenant] -= 1

    def protocol(self) -> type[asyncio.Protocol]:
        """Uvicorn's, but that at the limit a new connection closes the oldest idle one."""
        most = self.most
        by_age: dict[Any, None] = {}

        class Protocol(HttpToolsProtocol):
            def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
                super().connection_made(transport)
                by_age[self] = None
                if len(by_age) > most:
                    idle = next(c for c in by_age if c.cycle is None or c.cycle.response_complete)
                    del by_age[idle]
                    idle.transport.abort()

            def connection_lost(self, exc: Exception | None) -> None:
                by_age.pop(self, None)
                super().connection_lost(exc)

        return Protocol


class CallLimit:
    """Turns calls away, all but the liveness probe, while nearly every connection has one."""

    def __init__(self, app: ASGIApp, connections: Connections) -> None:
        self._app, self._connections = app, connections

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        connections = self._connections
        if scope["type"] != "http" or scope["path"] == "/healthz":
            return await self._app(scope, receive, send)
        if connections.calls >= connections.most * CALLS_SHARE:
            refusal = problem(503, "Too many calls are under way. Try again shortly.", _COME_BACK)
            return await refusal(scope, receive, send)
        connections.calls += 1
        try:
            return await self._app(scope, receive, send)
        finally:
            connections.calls -= 1
