"""The queue. An entry is a Procrastinate job that entitles one worker to one attempt at a job.

The `jobs` table alone says what has happened. A job that must run again gets a new entry, whose id
is a fencing token: a worker that wakes with the old one can neither start the job nor take it off
the queue. An entry is added in the transaction that writes its job, so neither exists alone.
"""

from __future__ import annotations

from typing import Any
from uuid import UUID

import procrastinate
import sqlalchemy as sa
from procrastinate.jobs import Job as Entry
from procrastinate.manager import JobManager
from sqlalchemy.ext.asyncio import AsyncConnection

QUEUE = "pourplan"
TASK = "solve"

FETCH = """
WITH tenants AS MATERIALIZED (
    SELECT tenant,
        (SELECT count(*) FROM jobs WHERE status = 'running' AND tenant = line.tenant) AS running,
        (
            SELECT started_at FROM jobs
            WHERE tenant = line.tenant AND created_at <= line.oldest AND started_at IS NOT NULL
            ORDER BY created_at DESC LIMIT 1
        ) AS last_start
    FROM (
        SELECT tenant, min(created_at) AS oldest FROM jobs WHERE status = 'queued' GROUP BY tenant
    ) AS line
), next AS (
    SELECT entry.id
    FROM procrastinate_jobs AS entry
    LEFT JOIN jobs ON jobs.id = (entry.args ->> 'job_id')::uuid
    LEFT JOIN tenants USING (tenant)
    WHERE entry.status = 'todo' AND entry.queue_name = %(queue)s
        AND (entry.scheduled_at IS NULL OR entry.scheduled_at <= now())
    ORDER BY entry.priority DESC, tenants.running, tenants.last_start NULLS FIRST, entry.id
    LIMIT 1
    FOR UPDATE OF entry SKIP LOCKED
)
UPDATE procrastinate_jobs AS entry SET status = 'doing', worker_id = %(worker_id)s
FROM next WHERE entry.id = next.id
RETURNING entry.*
"""
"""Takes the next entry, in place of Procrastinate's query, which takes the oldest.

A live day's job, or one that was handed back, goes first. Otherwise tenants take turns: the one
with the fewest jobs running, and of those the one whose last job began longest ago. A tenant's jobs
begin in the order in which they came, so its last is the newest that has begun before its oldest
that waits.
"""

LONGEST_BEHIND_SECONDS = 10

_OLDEST_AHEAD = sa.text("""
UPDATE procrastinate_jobs SET priority = 1 WHERE id = (
    SELECT entry.id FROM jobs JOIN procrastinate_jobs AS entry ON entry.id = jobs.ticket
    WHERE jobs.status = 'queued' AND jobs.day IS NULL AND entry.queue_name = :queue
        AND jobs.created_at < now() - make_interval(secs => :seconds)
        AND (entry.scheduled_at IS NULL OR entry.scheduled_at <= now())
    ORDER BY entry.id LIMIT 1
    FOR UPDATE OF entry SKIP LOCKED
)
""")

_PUT_OFF = sa.text("""
UPDATE procrastinate_jobs SET scheduled_at = now() + make_interval(secs => :seconds)
WHERE id = :entry
""")


async def enqueue(connection: AsyncConnection, job_id: UUID, *, ahead: bool = False) -> int | None:
    entry = Entry(
        queue=QUEUE,
        task_name=TASK,
        task_kwargs={"job_id": str(job_id)},
        priority=int(ahead),
        lock=None,
        queueing_lock=None,
    )
    return (await _manager().defer_job_async(entry, connection=await _driver(connection))).id


async def put_off(connection: AsyncConnection, entry: int | None, seconds: float) -> None:
    await connection.execute(_PUT_OFF, {"entry": entry, "seconds": seconds})


async def let_oldest_ahead(connection: AsyncConnection) -> None:
    """A live day's jobs go ahead, and can follow each other all day. Others still get turns."""
    await connection.execute(_OLDEST_AHEAD, {"queue": QUEUE, "seconds": LONGEST_BEHIND_SECONDS})


async def cancel(connection: AsyncConnection, entry: int) -> None:
    """Take it off the queue, or interrupt the worker that holds it."""
    await _manager().cancel_job_by_id_async(
        entry, abort=True, delete_job=True, connection=await _driver(connection)
    )


def _manager() -> JobManager:
    """Its connector is never opened: each call brings its own connection."""
    return JobManager(procrastinate.PsycopgConnector())


async def _driver(connection: AsyncConnection) -> Any:
    return (await connection.get_raw_connection()).driver_connection
