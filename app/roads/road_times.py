"""The operator's router as the rest of the service uses it: behind the cache, and for a truck."""

from __future__ import annotations

import asyncio
import logging
import math
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from typing import TYPE_CHECKING, Self

from app.conversion.routed import FAR_METRES, OFF_ROAD_KMH, Drive, Pair
from app.roads.connection import Connection, RouterAway
from app.roads.osrm import OsrmRouter
from app.roads.router import Line, Router, together
from app.roads.valhalla import ValhallaRouter
from app.settings import PREFIX, Settings

if TYPE_CHECKING:
    from app.storage.road_cache import RoadCache

log = logging.getLogger(__name__)

NO_ROUTER = (
    f"Times by road need a router, and none is set. The operator sets {PREFIX}ROUTER_URL and "
    f"{PREFIX}ROUTER_KIND, or {PREFIX}ROADS_FILE."
)

PROBE_SECONDS = 2.0

_CLIENTS: dict[str, type[Router]] = {"osrm": OsrmRouter, "valhalla": ValhallaRouter}

Turn = AbstractAsyncContextManager[object]
"""Entered before the router is called, and not if the cache has all."""


class RoadTimes:
    """Its methods raise `RouterAway`, but only if they need the router."""

    def __init__(self, new_router: Callable[[], Router], truck_factor: float) -> None:
        self._new_router, self._factor = new_router, truck_factor

    @classmethod
    def of(cls, settings: Settings) -> Self | None:
        """None if the operator has set no router."""
        url, kind = settings.router_url, settings.router_kind
        if not (url and kind):
            return None
        timeout = settings.router_timeout_seconds
        return cls(lambda: _CLIENTS[kind](Connection(url, timeout)), settings.truck_factor)

    async def fault(self) -> str | None:
        """Why the router cannot be used now. It is asked for a route between none of our places."""
        try:
            async with asyncio.timeout(PROBE_SECONDS):
                await self._new_router().line(((0, 0), (0, 0)))
        except TimeoutError:
            return f"The router did not answer in {PROBE_SECONDS:g} s."
        except RouterAway as error:
            return str(error)
        return None

    async def drives(
        self, pairs: Sequence[Pair], cache: RoadCache | None = None, turn: Turn | None = None
    ) -> dict[Pair, Drive]:
        """In a truck's whole seconds, as a request's `routed` has them."""
        known = await cache.drives(pairs) if cache else {}
        if missing := [ends for ends in pairs if ends not in known]:
            found: dict[Pair, Drive] = {}
            async with turn or nullcontext(), _noting_failure(cache):
                try:
                    await self._new_router().fill(missing, found)
                except RouterAway:
                    # The next try then has less to ask.
                    if cache:
                        await cache.add_drives(found)
                    raise
            known |= await cache.add_drives(found) if cache else found
        # The largest day has 400,000, which would hold up the event loop.
        return await asyncio.to_thread(lambda: {e: self._for_a_truck(known[e]) for e in pairs})

    async def lines(self, pairs: Sequence[Pair], cache: RoadCache, turn: Turn) -> list[Line]:
        known = {ends: Line(*row) for ends, row in (await cache.lines(pairs)).items()}
        if missing := [ends for ends in dict.fromkeys(pairs) if ends not in known]:
            async with turn, _noting_failure(cache):
                lines = await together(map(self._new_router().line, missing))
            found = {
                ends: Line(line.drive, line.points if line.drive.is_route else None)
                for ends, line in zip(missing, lines, strict=True)
            }
            await cache.add_lines(found)
            known |= found
        return [known[ends] for ends in pairs]

    def _for_a_truck(self, drive: Drive) -> Drive:
        if drive.seconds is None or not drive.is_route:
            return Drive(None, drive.off_road)
        off_road = sum(metres for metres in drive.off_road if metres > FAR_METRES)
        seconds = drive.seconds * self._factor + off_road * 3.6 / OFF_ROAD_KMH
        return Drive(math.ceil(round(seconds, 6)), drive.off_road)


@asynccontextmanager
async def _noting_failure(cache: RoadCache | None) -> AsyncIterator[None]:
    try:
        yield
    except RouterAway as error:
        if cache:
            log.warning("%s", error)
            await cache.count("router_failed", 1)
        raise
