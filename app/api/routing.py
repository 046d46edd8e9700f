"""Work on a request that may need the router.

The work is first run as it is. If it raises `Unrouted`, those drives are fetched here, on the event
loop, and it is run again with them. So no thread or forked process waits for the router.
"""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Sequence
from typing import TypeVar, TypeVarTuple

from app.api.errors import ApiError
from app.api.work import Planned, Work
from app.conversion.routed import Drives, Pair, Unrouted, json_with_drives
from app.roads.connection import RouterAway
from app.roads.road_times import NO_ROUTER, RoadTimes
from app.roads.router import Line
from app.schemas.errors import InvalidInput
from app.storage.road_cache import RoadCache

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

MOST_ROUNDS = 10
"""One is the rule. Each undo in a call's events may bring back a place, and so need another."""
DRIVE_BYTES = 20
"""A drive counts as so much of a body, in the choice between a thread and a process."""


class Routing:
    """One call's use of the router. Raises `RouterAway`."""

    def __init__(self, roads: RoadTimes | None, cache: RoadCache, work: Work) -> None:
        self._roads, self._cache, self._work = roads, cache, work

    async def run(
        self, attempt: Callable[[Drives | None], Awaitable[Result]], path: str = "travel_source"
    ) -> Result:
        """`attempt` gets the drives found so far. The lack of a router is an error at `path`."""
        found: Drives | None = None
        for _ in range(MOST_ROUNDS):
            try:
                return await attempt(found)
            except Unrouted as lack:
                found = {**(found or {}), **await self._drives(lack.pairs, path)}
        raise InvalidInput([("", "This moves too many places back and forth. Send it in parts.")])

    async def by_size(
        self,
        size: int,
        work: Callable[[*Arguments, Drives | None], Result],
        *arguments: *Arguments,
        path: str = "travel_source",
    ) -> Result:
        """As `Work.by_size`, with the drives as the last argument."""

        def attempt(found: Drives | None) -> Awaitable[Result]:
            weight = size + DRIVE_BYTES * len(found or ())
            return self._work.by_size(weight, work, *arguments, found)

        return await self.run(attempt, path)

    async def in_subprocess(
        self,
        work: Callable[[*Arguments, Drives | None], Result],
        *arguments: *Arguments,
        path: str = "travel_source",
    ) -> Result:
        return await self.run(lambda found: self._work.in_subprocess(work, *arguments, found), path)

    async def on_plan(
        self,
        source: Planned,
        id: str,
        work: Callable[[str, str, *Arguments], Result],
        *arguments: *Arguments,
    ) -> Result:
        """As `Work.on_plan`, with the drives added to the stored request."""
        return await self.run(
            lambda found: self._work.on_plan(source, id, _on_routed, found, work, arguments)
        )

    async def lines(self, pairs: Sequence[Pair]) -> list[Line]:
        if self._roads is None:
            raise ApiError(409, NO_ROUTER)
        fetching = self._roads.lines(pairs, self._cache, self._work.router_turn())
        return await self._work.while_connected(fetching)

    async def _drives(self, pairs: Sequence[Pair], path: str) -> Drives:
        if self._roads is None:
            raise InvalidInput([(path, NO_ROUTER)])
        fetching = self._roads.drives(pairs, self._cache, self._work.router_turn())
        try:
            return await self._work.while_connected(fetching)
        except RouterAway as error:
            raise RouterAway(f"{error} Try again, or state the new place's travel.") from None


def _on_routed(
    request: str,
    plan: str,
    found: Drives | None,
    work: Callable[..., Result],
    arguments: tuple[object, ...],
) -> Result:
    return work(json_with_drives(request, found), plan, *arguments)
