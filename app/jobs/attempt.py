"""One attempt at one job, as its worker sees it: watch the solver, and store what it finds."""

from __future__ import annotations

import asyncio
import logging
import math
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import sqlalchemy as sa

from app.conversion.routed import Drives, Pair, json_with_drives
from app.jobs.messages import (
    FIRST_PLAN_SECONDS,
    OVERRUN_SECONDS,
    Finished,
    Halt,
    Solve,
    Started,
    Stopped,
)
from app.jobs.routing import JobRouting
from app.jobs.solver import Died, SolverProcess
from app.roads.connection import RouterAway
from app.storage.attempts import Lease
from app.storage.database import DatabaseUnavailable
from app.storage.results import Progress, WrittenPlan

log = logging.getLogger(__name__)

T = TypeVar("T")

SILENCE_SECONDS = OVERRUN_SECONDS + 0.35
"""A solver that has not reported its engine's stop this long after it was due is killed."""
CONVERSION_SECONDS = 120.0
"""For reading the request before the engine runs, and for writing the plan after it."""


class Attempt:
    def __init__(
        self, lease: Lease, solver: SolverProcess, routing: JobRouting, most_megabytes: int
    ) -> None:
        self._lease = lease
        self._routing = routing
        self._fetching: asyncio.Task[Drives] | None = None
        self._solver = solver
        self._most_megabytes = most_megabytes
        self._engine_due = math.inf
        self._deadline = math.inf
        self._has_plan = False
        self._level = logging.INFO
        self._halted = False
        self._hand_back = False
        # What the solver has reported. The plan is forgotten once it is stored.
        self._progress: Progress | None = None
        self._plan: WrittenPlan | None = None
        self._updated = asyncio.Event()
        self._over = False

    def halt(self, *, hand_back: bool = False) -> None:
        """Stop the engine early, to end the job or to leave it to another worker."""
        if not self._halted and self._solver.usable:
            self._solver.send(Halt())
        if self._fetching:
            self._fetching.cancel()
        self._halted = True
        self._hand_back |= hand_back
        self._engine_due = min(self._engine_due, time.monotonic() + SILENCE_SECONDS)

    async def run(self) -> None:
        job = await _with_retries(self._lease.claim)
        if job is None:
            return
        # A live day has thousands of jobs.
        self._level = logging.DEBUG if job.day else logging.INFO
        log.log(self._level, "Job started", extra={"attempt": job.attempt})
        self._has_plan = job.plan is not None
        outcome: Finished | Died = Finished()
        day = await _with_retries(lambda: self._lease.day_state(job.day)) if job.day else None
        order = Solve(str(self._lease.job_id), job.request, job.plan, job.elapsed_seconds, day)
        while not self._halted and (day or not job.day):
            outcome = await self._solve(order)
            if isinstance(outcome, Died) or outcome.unrouted is None:
                break
            try:
                order = await self._routed(order, job.tenant, outcome.unrouted)
            except RouterAway as error:
                await self._try_later(job, str(error))
                return
        await self._conclude(outcome)

    async def _solve(self, order: Solve) -> Finished | Died:
        self._over = False
        self._updated.clear()
        self._solver.send(order)
        storing = asyncio.create_task(self._store_updates())
        try:
            return await self._follow()
        finally:
            self._over = True
            self._updated.set()
            await storing

    async def _routed(self, order: Solve, tenant: str, pairs: Sequence[Pair]) -> Solve:
        """With those drives, unless the job is halted meanwhile."""
        if self._halted:
            return order
        self._fetching = asyncio.create_task(
            _with_retries(lambda: self._routing.drives(tenant, pairs))
        )
        await asyncio.wait([self._fetching])
        if self._fetching.cancelled():
            return order
        stated = order.day.request if order.day else order.request
        request = await asyncio.to_thread(json_with_drives, stated, self._fetching.result())
        if order.day:
            return replace(order, day=replace(order.day, request=request))
        if not await _with_retries(lambda: self._lease.store_request(request)):
            self.halt()
        return replace(order, request=request, limits=self._routing.settings.limits)

    async def _try_later(self, job: sa.Row[Any], cause: str) -> None:
        """A live day's job fails at once, since the day shows that and queues another."""
        waited = await _with_retries(self._lease.seconds_since_first_start)
        pause = None if job.day else self._routing.pause_after(job.attempt, waited)
        if pause is None:
            tries = "" if job.day else f" The job was tried {job.attempt} times in {waited:.0f} s."
            await self._conclude(Finished(error=cause + tries))
        else:
            status = await _with_retries(lambda: self._lease.wait_for_router(cause, pause))
            log_outcome(status, cause)

    async def _follow(self) -> Finished | Died:
        """It never waits for the database, so the time limit holds through an outage."""
        self._deadline = time.monotonic() + CONVERSION_SECONDS
        engine_runs = False
        while True:
            message = await self._next_message()
            match message:
                case Started(seconds):
                    engine_runs, self._deadline = True, math.inf
                    due = time.monotonic() + SILENCE_SECONDS + (0 if self._halted else seconds)
                    self._engine_due = due
                case Progress():
                    self._progress = message
                    self._updated.set()
                case WrittenPlan():
                    if not self._has_plan:
                        self._engine_due = max(self._engine_due, time.monotonic() + SILENCE_SECONDS)
                    self._plan, self._has_plan = message, True
                    self._updated.set()
                case Stopped():
                    engine_runs, self._deadline = False, time.monotonic() + CONVERSION_SECONDS
                case Finished() if message.unrouted is not None:
                    return message
                case Finished():
                    # What one job leaves in memory must not count against the next.
                    if not message.reusable or self._solver.megabytes() > self._most_megabytes / 2:
                        self._solver.kill()
                    return message
                case Died():
                    return message
            if verdict := self._limit_exceeded(engine_runs):
                self._solver.kill()
                return verdict

    async def _next_message(self) -> object:
        with suppress(TimeoutError):
            async with asyncio.timeout(0.05):
                return await self._solver.messages.get()
        return None

    def _limit_exceeded(self, engine_runs: bool) -> Finished | Died | None:
        if self._solver.megabytes() > self._most_megabytes:
            limit = self._most_megabytes
            return Finished(error=f"Solving needed more than the {limit:,} MB of memory allowed.")
        due = self._engine_due if engine_runs else self._deadline
        if engine_runs and not (self._has_plan or self._halted):
            due += FIRST_PLAN_SECONDS
        if time.monotonic() < due or not self._solver.messages.empty():
            return None
        log.warning("The solver stopped answering and is replaced")
        return Finished() if self._has_plan and engine_runs else Died("stopped answering")

    async def _store_updates(self) -> None:
        while await self._updated.wait() and not self._over:
            self._updated.clear()
            plan = self._plan
            try:
                wanted = await self._lease.report(self._progress, plan)
            except DatabaseUnavailable:
                await asyncio.sleep(0.5)
                continue
            if self._plan is plan:
                self._plan = None
            if not wanted:
                self.halt()

    async def _conclude(self, outcome: Finished | Died) -> None:
        plan = outcome.plan if isinstance(outcome, Finished) and outcome.plan else self._plan
        error = f"the solver process {outcome.how}" if isinstance(outcome, Died) else outcome.error
        if isinstance(outcome, Finished) and (error or not self._hand_back):
            status = await _with_retries(lambda: self._lease.finish(self._progress, plan, error))
        else:
            if self._progress or plan:
                await _with_retries(lambda: self._lease.report(self._progress, plan))
            status = await _with_retries(lambda: self._lease.release(error))
        log_outcome(status, error, self._level)


def log_outcome(status: str | None, error: str | None, level: int = logging.INFO) -> None:
    message = {None: "Job is no longer ours", "queued": "Job handed back"}.get(status, "Job ended")
    level = logging.WARNING if error else level
    log.log(level, message, extra={"status": status, "error": error})


async def _with_retries(write: Callable[[], Awaitable[T]]) -> T:
    """A result is not thrown away because the database is restarting."""
    while True:
        with suppress(DatabaseUnavailable):
            return await write()
        await asyncio.sleep(0.5)
