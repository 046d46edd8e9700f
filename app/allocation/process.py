"""Runs an allocation in a child that is killed at its time limit, and only a few MILPs at once."""

from __future__ import annotations

import asyncio
import pickle
import time
from asyncio.subprocess import PIPE, Process
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import psutil

from app.fair_share import Busy, FairSlots, Lane
from app.jobs.messages import unpack
from app.processes import module_command
from app.settings import DEFAULT_TENANT, Settings
from solvers.allocation import Allocation
from solvers.problem import Problem

MOST_OPEN = 8
MOST_MILPS = 2
FIRST_ANSWER_GRACE = 30.0
"""How long past its limit a request may wait for its quick answer."""

_open: Counter[str] = Counter()
"""By tenant."""
_milps = FairSlots(MOST_MILPS, spare=MOST_MILPS)


async def allocate(
    problem: Problem, seconds: float, settings: Settings, tenant: str = DEFAULT_TENANT
) -> Allocation | None:
    """The best answer within `seconds`; None if the day is too large for even a quick one.

    Raises `Busy` once `MOST_OPEN` are open, but only for a tenant that has its share of them.
    """
    share = max(1, MOST_OPEN // len({tenant, *+_open}))
    if _open.total() >= MOST_OPEN and _open[tenant] >= share:
        raise Busy(f"The limit of {MOST_OPEN} allocations at one time is reached.")
    _open[tenant] += 1
    try:
        return await _allocate(problem, seconds, settings, Lane(tenant))
    finally:
        _open[tenant] -= 1


async def _allocate(
    problem: Problem, seconds: float, settings: Settings, lane: Lane
) -> Allocation | None:
    # Each step leaves the next its time: the solver to write its answer, and we to send it.
    ends = asyncio.get_running_loop().time() + seconds - min(0.1, seconds / 10)
    deadline = time.time() + seconds - min(0.6, seconds / 4)
    best = None
    async with _child(settings) as child:
        assert child.stdin
        child.stdin.write(pickle.dumps((problem, deadline)))
        with suppress(TimeoutError, asyncio.IncompleteReadError):
            async with asyncio.timeout_at(ends + FIRST_ANSWER_GRACE):
                best = await _answer(child)
            async with asyncio.timeout_at(ends), _milps.turn(lane):
                with suppress(RuntimeError):  # uvloop's word for a child that has gone.
                    child.stdin.write(b"\n")
                best = await _answer(child)
    return best


async def _answer(child: Process) -> Allocation:
    assert child.stdout
    answer: Allocation = await unpack(child.stdout)
    return answer


@asynccontextmanager
async def _child(settings: Settings) -> AsyncIterator[Process]:
    child = await asyncio.create_subprocess_exec(
        *module_command("app.allocation.child"), stdin=PIPE, stdout=PIPE, env=settings.environment()
    )
    guard = asyncio.create_task(_limit_memory(child, settings.max_solver_memory_mb))
    try:
        yield child
    finally:
        guard.cancel()
        with suppress(ProcessLookupError):
            child.kill()
        await child.wait()


async def _limit_memory(child: Process, megabytes: int) -> None:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(child.pid)
        while process.memory_info().rss <= megabytes * 2**20:
            await asyncio.sleep(0.2)
        process.kill()
