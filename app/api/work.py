"""Work that would hold up the event loop. Tenants take turns, and it stops if its caller leaves."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import AbstractAsyncContextManager
from typing import Any, Protocol, TypeVar, TypeVarTuple

from anyio import to_thread
from starlette.requests import ClientDisconnect, Request

from app.api.bodies import LARGE_BYTES
from app.api.fork_server import ForkServer
from app.fair_queuing import FairSemaphore, Flow
from app.settings import Settings
from solvers.run import usable_cores

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

THREADS, SPARE = 2, 3
"""More threads would only take the interpreter from the event loop."""
ROUTINGS = 2
"""Calls that ask the router at one time. Each sends it several requests at once."""


class Planned(Protocol):
    async def request_and_plan(self, id: str, /) -> tuple[str, str]: ...


class Pools:
    """One API's threads, for small calls, and forked processes, for all others."""

    def __init__(self, settings: Settings) -> None:
        self.fork_server = ForkServer(settings)
        self.thread_slots = FairSemaphore(THREADS, SPARE)
        self.process_slots = FairSemaphore(max(2, usable_cores()), SPARE)
        self.router_slots = FairSemaphore(ROUTINGS, SPARE)


class Work:
    """One call's use of the pools. Its body, if it has one, must have been read."""

    def __init__(self, pools: Pools, request: Request) -> None:
        self._pools, self._request = pools, request
        self._flow = Flow(request.state.tenant, request.scope["route"].name)

    async def by_size(
        self, size: int, work: Callable[[*Arguments], Result], *arguments: *Arguments
    ) -> Result:
        """For work that grows with an input of `size` bytes."""
        if size >= LARGE_BYTES:
            return await self.in_subprocess(work, *arguments)

        async def run() -> Result:
            async with self._pools.thread_slots.slot(self._flow):
                return await to_thread.run_sync(work, *arguments)

        return await self.while_connected(run())

    async def in_subprocess(
        self, work: Callable[[*Arguments], Result], *arguments: *Arguments
    ) -> Result:
        async def run() -> Any:
            async with self._pools.process_slots.slot(self._flow):
                return await self._pools.fork_server.run(work, arguments)

        return await self.while_connected(run())  # type: ignore[no-any-return]

    async def on_plan(
        self,
        source: Planned,
        id: str,
        work: Callable[[str, str, *Arguments], Result],
        *arguments: *Arguments,
    ) -> Result:
        """`work` first gets a job's or a day's request and plan, fetched once it has a slot."""

        async def run() -> Any:
            async with self._pools.process_slots.slot(self._flow):
                documents = await source.request_and_plan(id)
                return await self._pools.fork_server.run(work, (*documents, *arguments))

        return await self.while_connected(run())  # type: ignore[no-any-return]

    def router_turn(self) -> AbstractAsyncContextManager[None]:
        return self._pools.router_slots.slot(self._flow)

    async def while_connected(self, work: Coroutine[Any, Any, Result]) -> Result:
        """Raises `ClientDisconnect`, and cancels the work, if the caller hangs up first."""
        working, hung_up = asyncio.create_task(work), asyncio.create_task(self._hang_up())
        try:
            await asyncio.wait([working, hung_up], return_when=asyncio.FIRST_COMPLETED)
            if not working.done():
                raise ClientDisconnect
            return working.result()
        finally:
            working.cancel()
            hung_up.cancel()

    async def _hang_up(self) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
