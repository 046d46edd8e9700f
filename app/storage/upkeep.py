"""Queries across all tenants: for recovery, expiry and the metrics."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from app.storage.attempts import Lease
from app.storage.database import Database
from app.storage.queries import ACTIVE
from app.storage.tables import jobs, procrastinate_jobs, tallies

_workers = sa.table("procrastinate_workers", sa.column("last_heartbeat"))


async def uptime(database: Database) -> float:
    """Seconds since Postgres started."""
    since = sa.select(sa.func.now() - sa.func.pg_postmaster_start_time())
    return float((await database.rows(since))[0][0].total_seconds())


async def delete_entries(database: Database, stalled: Sequence[int | None]) -> None:
    await database.rows(
        procrastinate_jobs.delete()
        .where(procrastinate_jobs.c.id.in_(stalled))
        .returning(procrastinate_jobs.c.id)
    )


async def orphans(database: Database) -> list[Lease]:
    """The jobs that have not ended and whose queue entry is gone, so that nobody will run them."""
    has_entry = sa.exists().where(procrastinate_jobs.c.id == jobs.c.queue_entry)
    query = sa.select(jobs.c.id, jobs.c.queue_entry).where(jobs.c.status.in_(ACTIVE), ~has_entry)
    return [Lease(database, job.id, job.queue_entry) for job in await database.rows(query)]


async def expire(database: Database, age: timedelta, batch: int = 500) -> int:
    """Delete a batch of the jobs that ended more than `age` ago, and count them."""
    old = sa.select(jobs.c.id).where(jobs.c.finished_at < sa.func.now() - age).limit(batch)
    doomed = jobs.c.id.in_(old.with_for_update(skip_locked=True))
    return len(await database.rows(jobs.delete().where(doomed).returning(jobs.c.id)))


@dataclass(frozen=True, slots=True)
class QueueStats:
    queued: int
    running: int
    longest_wait: float
    workers: int
    tallies: Sequence[sa.Row[Any]]


async def queue_stats(database: Database, stall: timedelta) -> QueueStats:
    queued = jobs.c.status == "queued"
    alive = sa.select(sa.func.count()).where(_workers.c.last_heartbeat > sa.func.now() - stall)
    counts = sa.select(
        sa.func.count().filter(queued),
        sa.func.count().filter(~queued),
        sa.func.now() - sa.func.min(jobs.c.created_at).filter(queued),
        alive.scalar_subquery(),
    ).where(jobs.c.status.in_(ACTIVE))
    waiting, running, wait, workers = list((await database.rows(counts))[0])
    tallied = await database.rows(tallies.select().order_by(tallies.c.up_to))
    return QueueStats(waiting, running, wait.total_seconds() if wait else 0.0, workers, tallied)
