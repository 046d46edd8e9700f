"""Runs an allocation in a child that is killed at its time limit, and only a few at once."""

from __future__ import annotations

import asyncio
import pickle
import time
from asyncio.subprocess import PIPE
from collections.abc import AsyncGenerator, Mapping
from contextlib import aclosing, suppress

from app.jobs.messages import HEADER
from app.processes import module_command
from solvers.allocation import Allocation
from solvers.problem import Problem

MOST_AT_ONCE = 2
FIRST_ANSWER_GRACE = 10.0
"""How long past its limit a request may wait for a turn and for its first, quick answer."""

_turns = asyncio.Semaphore(MOST_AT_ONCE)


async def allocate(
    problem: Problem, seconds: float, environment: Mapping[str, str]
) -> Allocation | None:
    """The best answer within `seconds`, the wait for a turn included; None if there is none."""
    ends = asyncio.get_running_loop().time() + seconds
    # The solver is told to stop a little sooner, so that it has time to write its answer.
    deadline = time.time() + seconds - min(0.5, seconds / 5)
    best = None
    with suppress(TimeoutError):
        async with (
            asyncio.timeout_at(ends + FIRST_ANSWER_GRACE) as timeout,
            _turns,
            aclosing(_answers(problem, deadline, environment)) as answers,
        ):
            async for best in answers:  # noqa: B007
                timeout.reschedule(ends)
    return best


async def _answers(
    problem: Problem, deadline: float, environment: Mapping[str, str]
) -> AsyncGenerator[Allocation]:
    command = module_command("app.allocation.child")
    child = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, env=environment)
    assert child.stdin and child.stdout
    try:
        child.stdin.write(pickle.dumps((problem, deadline)))
        with suppress(asyncio.IncompleteReadError):
            while True:
                (size,) = HEADER.unpack(await child.stdout.readexactly(HEADER.size))
                yield pickle.loads(await child.stdout.readexactly(size))
    finally:
        with suppress(ProcessLookupError):
            child.kill()
        await child.wait()
