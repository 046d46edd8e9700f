"""The queue. A *ticket* is a Procrastinate job that entitles one worker to one attempt at a job.

The `jobs` table alone says what has happened. A job that must run again gets a new ticket, so that
the holder of the old one, should it wake, can neither start the job nor take it off the queue.
Tickets are issued in the transaction that writes the job: there is never one without the other.
"""

from __future__ import annotations

from typing import Any
from uuid import UUID

import procrastinate
from procrastinate.jobs import Job as Ticket
from procrastinate.manager import JobManager
from sqlalchemy.ext.asyncio import AsyncConnection

QUEUE = "pourplan"
TASK = "solve"


async def issue(connection: AsyncConnection, job_id: UUID, *, ahead: bool = False) -> int | None:
    ticket = Ticket(
        queue=QUEUE,
        task_name=TASK,
        task_kwargs={"job_id": str(job_id)},
        priority=int(ahead),
        lock=None,
        queueing_lock=None,
    )
    return (await _manager().defer_job_async(ticket, connection=await _driver(connection))).id


async def revoke(connection: AsyncConnection, ticket: int) -> None:
    """Take it off the queue, or interrupt the worker that holds it."""
    await _manager().cancel_job_by_id_async(
        ticket, abort=True, delete_job=True, connection=await _driver(connection)
    )


def _manager() -> JobManager:
    """Its connector is never opened: each call brings its own connection."""
    return JobManager(procrastinate.PsycopgConnector())


async def _driver(connection: AsyncConnection) -> Any:
    return (await connection.get_raw_connection()).driver_connection
