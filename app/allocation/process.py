"""Runs an allocation in a child that is killed at its time limit, and only a few MILPs at once."""

from __future__ import annotations

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from app.fair_queuing import Busy, FairSemaphore, Flow
from app.processes.framing import pack, unpack
from app.processes.launcher import Child, PipedChild, start_with_pipes
from app.settings import DEFAULT_TENANT, Settings
from solvers.allocation import NAME, TAKES, Allocation
from solvers.problem import Problem

MOST_OPEN = 8
MOST_MILPS = 2
FIRST_ANSWER_GRACE = 30.0
"""How long past its limit a request may wait for its quick answer."""

_open: Counter[str] = Counter()
"""By tenant."""
_milps = FairSemaphore(MOST_MILPS, spare=MOST_MILPS)


async def allocate(
    problem: Problem, seconds: float, settings: Settings, tenant: str = DEFAULT_TENANT
) -> Allocation | None:
    """The best answer within `seconds`; None if the day is too large for even a quick one.

    Raises `Busy` once `MOST_OPEN` are open, but only for a tenant that has its share of them.
    Raises `Declined` here, where the caller can be told, and not in the child.
    """
    TAKES.require(problem, NAME)
    share = max(1, MOST_OPEN // len({tenant, *+_open}))
    if _open.total() >= MOST_OPEN and _open[tenant] >= share:
        raise Busy(f"The limit of {MOST_OPEN} allocations at one time is reached.")
    _open[tenant] += 1
    try:
        return await _allocate(problem, seconds, settings, Flow(tenant))
    finally:
        _open[tenant] -= 1


async def _allocate(
    problem: Problem, seconds: float, settings: Settings, flow: Flow
) -> Allocation | None:
    # Both fall short of the limit: the solver needs time to write its answer, and we to send it.
    ends = asyncio.get_running_loop().time() + seconds - min(0.1, seconds / 10)
    deadline = time.time() + seconds - min(0.6, seconds / 4)
    best = None
    async with _child(settings) as child:
        child.stdin.write(pack((problem, deadline)))
        with suppress(TimeoutError, asyncio.IncompleteReadError):
            async with asyncio.timeout_at(ends + FIRST_ANSWER_GRACE):
                best = await _answer(child)
            async with asyncio.timeout_at(ends), _milps.slot(flow):
                with suppress(RuntimeError):  # uvloop raises this if the child has gone.
                    child.stdin.write(b"\n")
                best = await _answer(child)
    return best


async def _answer(child: PipedChild) -> Allocation:
    answer: Allocation = await unpack(child.stdout)
    return answer


@asynccontextmanager
async def _child(settings: Settings) -> AsyncIterator[PipedChild]:
    child = await start_with_pipes("app.allocation.child", settings.environment())
    guard = asyncio.create_task(_limit_memory(child, settings.max_solver_memory_mb))
    try:
        yield child
    finally:
        guard.cancel()
        await child.stop()


async def _limit_memory(child: Child, megabytes: int) -> None:
    while child.megabytes() <= megabytes:
        await asyncio.sleep(0.2)
    child.kill()
