"""Procrastinate, made to outlast an outage: as it comes, a lost connection stops its worker."""

from __future__ import annotations

import asyncio
from collections.abc import Iterable
from contextlib import suppress

import procrastinate
import psycopg
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Job, Notification, Status
from procrastinate.manager import JobManager, NotificationCallback

from app.storage.database import OUTAGES


class PatientManager(JobManager):
    """Fetching is not made patient. If its answer is lost, a ticket may be held that the worker
    knows nothing of; so the worker must start over under a new id, which frees that ticket.
    """

    _notices = 0

    async def fetch_job(self, queues: Iterable[str] | None, worker_id: int) -> Job | None:
        """The library forgets a notice that comes during a fetch, and waits for its next poll."""
        while True:
            heard = self._notices
            if (ticket := await super().fetch_job(queues, worker_id)) or heard == self._notices:
                return ticket

    async def update_heartbeat(self, worker_id: int) -> None:
        with suppress(*OUTAGES):
            await super().update_heartbeat(worker_id)

    async def list_jobs_to_abort_async(self, queue: str | None = None) -> Iterable[int]:
        with suppress(*OUTAGES):
            return await super().list_jobs_to_abort_async(queue)
        return []

    async def finish_job_by_id_async(self, job_id: int, status: Status, delete_job: bool) -> None:
        while True:
            try:
                return await super().finish_job_by_id_async(job_id, status, delete_job)
            except ConnectorException as error:
                # The sweep has voided the ticket, taking this worker for dead.
                if isinstance(error.__cause__, psycopg.errors.RaiseException):
                    return None
            await asyncio.sleep(0.5)

    async def listen_for_jobs(
        self, *, on_notification: NotificationCallback, queues: Iterable[str] | None = None
    ) -> None:
        async def count(*, channel: str, notification: Notification) -> None:
            self._notices += 1
            await on_notification(channel=channel, notification=notification)

        while True:
            with suppress(*OUTAGES):
                await super().listen_for_jobs(on_notification=count, queues=queues)
            await asyncio.sleep(0.5)


async def _commit_each_statement(connection: psycopg.AsyncConnection[object]) -> None:
    """So that a worker which freezes is never inside a transaction, holding a ticket's lock."""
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
    app.job_manager = PatientManager(connector)
    return app
