"""Fair queuing of tenants' calls for the API's limited slots, so that none starves the others."""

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


class Flow(NamedTuple):
    """One tenant's calls of one kind, which are taken in the order in which they came."""

    tenant: str
    kind: str = ""


class FairSemaphore:
    """A semaphore that serves flows round-robin.

    Work that has begun is not interrupted, so round-robin alone would leave a short call waiting
    for a long one. The `spare` slots are therefore only for a flow that has nothing running, and
    no tenant runs more than one call beyond `slots`.
    """

    def __init__(self, slots: int, spare: int) -> None:
        self._slots, self._spare = slots, spare
        self._running: Counter[Flow] = Counter()
        self._waiting: dict[Flow, deque[asyncio.Future[None]]] = {}
        """In the order in which the flows were last served."""

    @asynccontextmanager
    async def slot(self, flow: Flow) -> AsyncIterator[None]:
        """Raises `Busy` if too many of the tenant's calls wait."""
        queues = (queue for other, queue in self._waiting.items() if other.tenant == flow.tenant)
        if sum(map(len, queues)) >= MOST_WAITING:
            raise Busy(f"{MOST_WAITING} calls of this tenant are waiting already.")
        granted = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(flow, deque()).append(granted)
        self._grant_next()
        try:
            # Shielded, so that a caller that is cancelled can still tell whether it has a slot.
            await asyncio.shield(granted)
            yield
        finally:
            if granted.done():
                self._running -= Counter([flow])
                if flow in self._waiting:
                    # Behind the flows that came while this call ran.
                    self._waiting[flow] = self._waiting.pop(flow)
            else:
                self._waiting[flow].remove(granted)
                if not self._waiting[flow]:
                    del self._waiting[flow]
            self._grant_next()

    def _grant_next(self) -> None:
        while ready := [flow for flow in self._waiting if self._may_start(flow)]:
            flow = min(ready, key=lambda flow: (self._of_tenant(flow), self._running[flow]))
            self._running[flow] += 1
            queue = self._waiting.pop(flow)
            queue.popleft().set_result(None)
            if queue:
                self._waiting[flow] = queue

    def _may_start(self, flow: Flow) -> bool:
        total = self._running.total()
        gets_spare = not self._running[flow] and self._of_tenant(flow) <= self._slots
        return total < self._slots + (self._spare if gets_spare else 0)

    def _of_tenant(self, flow: Flow) -> int:
        return sum(count for other, count in self._running.items() if other.tenant == flow.tenant)
