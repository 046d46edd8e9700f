"""One connection a process hears of every change to a job or a day, and wakes whoever waits."""

from __future__ import annotations

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar
from uuid import UUID

import psycopg

from app.storage.database import Database, DatabaseUnavailable
from app.storage.queries import ACTIVE

T = TypeVar("T")

LOOK_AGAIN_SECONDS = 10.0


class Watch:
    def __init__(self, only_the_end: bool) -> None:
        self.only_the_end = only_the_end
        self.changed = asyncio.Event()

    async def wait(self, seconds: float) -> None:
        """Until the job may have changed since the last wait, or for `seconds`."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.changed.wait()
        self.changed.clear()


class Changes:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._watches: defaultdict[str, set[Watch]] = defaultdict(set)
        self.closed = False

    @contextmanager
    def watch(self, job_id: UUID, *, only_the_end: bool = False) -> Iterator[Watch]:
        """Enter this before reading the job, or a change between the two is missed."""
        watch, key = Watch(only_the_end), str(job_id)
        self._watches[key].add(watch)
        try:
            yield watch
        finally:
            self._watches[key].discard(watch)
            if not self._watches[key]:
                del self._watches[key]

    async def wait(
        self,
        id: UUID,
        read: Callable[[UUID], Awaitable[T]],
        is_over: Callable[[T], bool],
        seconds: float,
        *,
        only_the_end: bool = False,
    ) -> T:
        """What `read` gives once `is_over` holds for it, or after `seconds`."""
        deadline = time.monotonic() + seconds
        with self.watch(id, only_the_end=only_the_end) as watch:
            while True:
                seen, left = await read(id), deadline - time.monotonic()
                if is_over(seen) or left <= 0 or self.closed:
                    return seen
                await watch.wait(min(left, LOOK_AGAIN_SECONDS))

    async def follow(
        self, id: UUID, read: Callable[[UUID], Awaitable[T]]
    ) -> AsyncGenerator[T | None]:
        """What `read` gives at each change; None while the database is away."""
        with self.watch(id) as watch:
            while not self.closed:
                seen = None
                with suppress(DatabaseUnavailable):
                    seen = await read(id)
                yield seen
                await watch.wait(LOOK_AGAIN_SECONDS)

    async def listen(self) -> None:
        while True:
            with suppress(psycopg.Error):
                async with await self._database.connect() as connection:
                    await connection.execute("LISTEN pourplan_jobs")
                    # Anything may have happened while nobody was listening.
                    self._wake_all()
                    async for notice in connection.notifies():
                        self._wake(*notice.payload.split())
            await asyncio.sleep(0.5)

    def close(self) -> None:
        """Let every waiter go, so that the process can stop."""
        self.closed = True
        self._wake_all()

    def _wake(self, job_id: str, status: str) -> None:
        for watch in self._watches.get(job_id, ()):
            if not (watch.only_the_end and status in ACTIVE):
                watch.changed.set()

    def _wake_all(self) -> None:
        for watches in self._watches.values():
            for watch in watches:
                watch.changed.set()
