"""Shares of the API's limited places among tenants, so that none can keep the others out."""

from __future__ import annotations

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import NamedTuple

MOST_WAITING = 200
"""For one tenant, at one set of slots."""


class Busy(Exception):
    """The tenant has its share already."""


class Lane(NamedTuple):
    """One tenant's calls of one kind, which are taken in the order in which they came."""

    tenant: str
    kind: str = ""


class FairSlots:
    """A semaphore at which lanes take turns.

    Work that has begun is not interrupted, so taking turns alone would leave a short call waiting
    for a long one. The `spare` slots are therefore only for a lane that has nothing running, and
    no tenant runs more than one call beyond `slots`.
    """

    def __init__(self, slots: int, spare: int) -> None:
        self._slots, self._spare = slots, spare
        self._running: Counter[Lane] = Counter()
        self._waiting: dict[Lane, deque[asyncio.Future[None]]] = {}
        """In the order in which the lanes were last served."""

    @asynccontextmanager
    async def turn(self, lane: Lane) -> AsyncIterator[None]:
        """Raises `Busy` if too many of the tenant's calls wait."""
        lines = (line for other, line in self._waiting.items() if other.tenant == lane.tenant)
        if sum(map(len, lines)) >= MOST_WAITING:
            raise Busy(f"{MOST_WAITING} calls of this tenant are waiting already.")
        called = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(lane, deque()).append(called)
        self._call_next()
        try:
            # Shielded, so that a caller that is cancelled can still tell whether it has a slot.
            await asyncio.shield(called)
            yield
        finally:
            if called.done():
                self._running -= Counter([lane])
                if lane in self._waiting:
                    # Behind the lanes that came while this call ran.
                    self._waiting[lane] = self._waiting.pop(lane)
            else:
                self._waiting[lane].remove(called)
                if not self._waiting[lane]:
                    del self._waiting[lane]
            self._call_next()

    def _call_next(self) -> None:
        while ready := [lane for lane in self._waiting if self._may_start(lane)]:
            lane = min(ready, key=lambda lane: (self._of_tenant(lane), self._running[lane]))
            self._running[lane] += 1
            line = self._waiting.pop(lane)
            line.popleft().set_result(None)
            if line:
                self._waiting[lane] = line

    def _may_start(self, lane: Lane) -> bool:
        total = self._running.total()
        gets_spare = not self._running[lane] and self._of_tenant(lane) <= self._slots
        return total < self._slots + (self._spare if gets_spare else 0)

    def _of_tenant(self, lane: Lane) -> int:
        return sum(count for other, count in self._running.items() if other.tenant == lane.tenant)
