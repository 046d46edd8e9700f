"""Procrastinate, made to outlast an outage: as it comes, a lost connection stops its worker."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import procrastinate
import psycopg
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Job, Notification, Status
from procrastinate.manager import JobManager, NotificationCallback

from app.storage import queue_entries
from app.storage.database import OUTAGES, cause_of

log = logging.getLogger(__name__)


@contextmanager
def suppress_outages() -> Iterator[None]:
    """Passes over an outage, but not over a cancellation that the driver has turned into one.

    A loop that swallowed that would never end, and would hold up the worker's restart.
    """
    try:
        yield
    except OUTAGES:
        task = asyncio.current_task()
        if task and task.cancelling():
            raise asyncio.CancelledError from None


class RetryingJobManager(JobManager):
    """Retries through an outage, except for a fetch.

    If the answer to a fetch is lost, the worker may hold an entry that it knows nothing of. So it
    must start over under a new id, which frees that entry.
    """

    _notices = 0
    fault: str | None = None
    """What has kept the worker from the queue since it last fetched."""

    async def fetch_job(self, queues: Iterable[str] | None, worker_id: int) -> Job | None:
        """The library forgets a notice that comes during a fetch, and waits for its next poll."""
        while True:
            heard = self._notices
            rows = await self.connector.execute_query_all_async(
                queue_entries.FETCH, queue=queue_entries.QUEUE, worker_id=worker_id
            )
            self.fault = None
            if rows or heard == self._notices:
                return Job.from_row(rows[0]) if rows else None

    async def update_heartbeat(self, worker_id: int) -> None:
        with suppress_outages():
            await super().update_heartbeat(worker_id)

    async def list_jobs_to_abort_async(self, queue: str | None = None) -> Iterable[int]:
        with suppress_outages():
            return await super().list_jobs_to_abort_async(queue)
        return []

    async def finish_job_by_id_async(self, job_id: int, status: Status, delete_job: bool) -> None:
        while True:
            try:
                return await super().finish_job_by_id_async(job_id, status, delete_job)
            except ConnectorException as error:
                # Either recovery has deleted the entry, taking this worker for dead, or trying
                # again would be refused again, and keep the worker from every other job.
                if not isinstance(error.__cause__, OUTAGES):
                    if not isinstance(error.__cause__, psycopg.errors.RaiseException):
                        log.error("An entry cannot be taken off the queue: %s", cause_of(error))
                    return None
            await asyncio.sleep(0.5)

    async def listen_for_jobs(
        self, *, on_notification: NotificationCallback, queues: Iterable[str] | None = None
    ) -> None:
        async def count(*, channel: str, notification: Notification) -> None:
            self._notices += 1
            await on_notification(channel=channel, notification=notification)

        while True:
            with suppress_outages():
                await super().listen_for_jobs(on_notification=count, queues=queues)
            await asyncio.sleep(0.5)


async def _commit_each_statement(connection: psycopg.AsyncConnection[object]) -> None:
    """So that a worker which freezes is never inside a transaction, holding an entry's lock."""
    await connection.set_autocommit(True)


def queue_app(conninfo: str) -> procrastinate.App:
    # The pool's pause between attempts to connect doubles for as long as `reconnect_timeout`.
    # Giving up at once and trying again on demand finds a returning server within a second or two.
    connector = procrastinate.PsycopgConnector(
        conninfo=conninfo,
        configure=_commit_each_statement,
        min_size=1,
        max_size=2,
        timeout=3,
        reconnect_timeout=1,
    )
    app = procrastinate.App(connector=connector)
    app.job_manager = RetryingJobManager(connector)
    return app
