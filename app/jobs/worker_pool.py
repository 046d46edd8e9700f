"""The worker processes of `pourplan serve`. One that dies is replaced."""

from __future__ import annotations

import asyncio
import logging

from app.jobs.worker_main import HAND_BACK_SECONDS
from app.processes.launcher import describe_exit, start_with_pipes
from app.settings import Settings

log = logging.getLogger(__name__)


class WorkerPool:
    def __init__(self, settings: Settings, url: str) -> None:
        self._size = settings.workers
        self._environment = settings.model_copy(update={"database_url": url}).environment()
        self._supervisors: list[asyncio.Task[None]] = []
        self._ready: set[int] = set()

    @property
    def ready(self) -> bool:
        """Whether a worker could solve a job now, or there are to be none."""
        return bool(self._ready) or not self._size

    async def start(self) -> None:
        self._supervisors = [asyncio.create_task(self._supervise()) for _ in range(self._size)]
        await asyncio.sleep(0)

    async def stop(self) -> None:
        for supervisor in self._supervisors:
            supervisor.cancel()
        await asyncio.gather(*self._supervisors, return_exceptions=True)

    async def _supervise(self) -> None:
        while True:
            code = await self._run_one()
            # A stop signal to the whole process group may reach a worker before it reaches us.
            # The pause lets `stop` cancel this, so that the worker is not reported or replaced.
            await asyncio.sleep(1)
            log.warning("A worker %s. Starting another", describe_exit(code))

    async def _run_one(self) -> int:
        worker = await start_with_pipes("app.jobs.worker_main", self._environment)
        try:
            if await worker.stdout.readline():
                self._ready.add(worker.pid)
            return await worker.wait()
        finally:
            self._ready.discard(worker.pid)
            # Closing its input asks it to hand its job back and end.
            worker.stdin.close()
            await worker.wait_at_most(HAND_BACK_SECONDS + 2)
            await worker.stop()
