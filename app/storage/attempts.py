"""What a worker writes.

Each write names its queue entry, which is good for one attempt only, so a worker that has lost its
job changes nothing. Each can safely be repeated when its answer is lost.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage import day_jobs, queue_entries
from app.storage.database import Database
from app.storage.day_records import DayState
from app.storage.day_rows import state_of, whole_day
from app.storage.queries import ACTIVE
from app.storage.results import Progress, WrittenPlan
from app.storage.tables import jobs

MOST_CRASHES = 3


@dataclass(frozen=True, slots=True)
class Lease:
    """The right to write to one job, for as long as `queue_entry` is that job's."""

    database: Database
    job_id: UUID
    queue_entry: int

    async def claim(self) -> sa.Row[Any] | None:
        """Start an attempt, and read what it needs. None if the job is no longer ours to run."""
        started = self._update().values(
            status="running",
            attempt=jobs.c.attempt + sa.case((jobs.c.status == "queued", 1), else_=0),
            started_at=sa.func.coalesce(jobs.c.started_at, sa.func.now()),
        )
        needed = jobs.c["attempt", "request", "plan", "cost", "elapsed_seconds", "day", "tenant"]
        return await self.database.row(started.returning(*needed))

    async def store_request(self, request: str) -> bool:
        """With the router's times, before any plan rests on them. Says if the job is still ours."""
        change = self._update().values(request=request, error=None)
        return await self.database.row(change.returning(jobs.c.id)) is not None

    async def seconds_since_first_start(self) -> float:
        since = sa.select(sa.func.now() - jobs.c.started_at).where(self._held())
        row = await self.database.row(since)
        return float(row[0].total_seconds()) if row else 0.0

    async def wait_for_router(self, cause: str, seconds: float) -> str | None:
        """Give the job back to the queue for so long. Its worker takes others meanwhile."""

        async def work(connection: AsyncConnection) -> str | None:
            noted = self._update().values(error=cause).returning(jobs.c.id)
            if (await connection.execute(noted)).first() is None:
                return None
            return await self._release(connection, None, seconds)

        return await self.database.transact(work)

    async def day_state(self, day_id: UUID) -> DayState | None:
        """Read once the job is claimed, so that it covers every event that found it queued."""
        row = await self.database.row(whole_day(day_id))
        return state_of(row) if row else None

    async def report(self, progress: Progress | None, plan: WrittenPlan | None) -> bool:
        """Store what is new, and say whether the job is still wanted."""
        change = self._update().values(_columns(progress, plan))
        row = await self.database.row(change.returning(jobs.c.cancel_requested))
        return row is not None and not row.cancel_requested

    async def finish(
        self, progress: Progress | None, plan: WrittenPlan | None, error: str | None = None
    ) -> str | None:
        """End the job. Returns its status, or None if it is no longer ours."""
        change = self._update().values({**_columns(progress, plan), **_ending(plan, error)})

        async def work(connection: AsyncConnection) -> str | None:
            job = (await connection.execute(change.returning(jobs.c.status, jobs.c.day))).first()
            if job and job.day:
                await day_jobs.conclude(connection, job.day, self.job_id, plan, error)
            return job.status if job else None

        return await self.database.transact(work)

    async def release(self, crash: str | None = None) -> str | None:
        """Give the job back to the queue, unless it is cancelled or has crashed too often."""
        return await self.database.transact(lambda connection: self._release(connection, crash))

    async def _release(
        self, connection: AsyncConnection, crash: str | None, pause: float = 0
    ) -> str | None:
        state = jobs.c["status", "crashes", "cancel_requested"]
        locked = sa.select(*state).where(self._held()).with_for_update()
        job = (await connection.execute(locked)).first()
        if job is None:
            return None
        # A job that had not started is not to blame for its worker's death.
        crashes = job.crashes + (crash is not None and job.status == "running")
        if job.cancel_requested or crashes >= MOST_CRASHES:
            values = _ending(None, f"Solving broke off {crashes} times. The last time, {crash}.")
        else:
            queue_entry = await queue_entries.enqueue(connection, self.job_id, ahead=not pause)
            if pause:
                await queue_entries.put_off(connection, queue_entry, pause)
            values = {"status": "queued", "queue_entry": queue_entry, "best_cost": jobs.c.cost}
        change = self._update().values(crashes=crashes, **values)
        job = (await connection.execute(change.returning(*jobs.c["status", "day", "error"]))).one()
        if job.day and job.status != "queued":
            await day_jobs.conclude(connection, job.day, self.job_id, None, job.error)
        return str(job.status)

    def _held(self) -> sa.ColumnElement[bool]:
        return sa.and_(
            jobs.c.id == self.job_id,
            jobs.c.queue_entry == self.queue_entry,
            jobs.c.status.in_(ACTIVE),
        )

    def _update(self) -> sa.Update:
        return jobs.update().where(self._held())


def _columns(progress: Progress | None, plan: WrittenPlan | None) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if progress:
        values |= {
            "elapsed_seconds": progress.elapsed,
            "best_cost": sa.func.coalesce(progress.cost, jobs.c.best_cost),
            "lower_bound": progress.lower_bound,
        }
    if plan:
        values |= {
            "plan": plan.json,
            "plan_version": jobs.c.plan_version + 1,
            "cost": plan.cost,
            "quality": plan.quality,
            "summary": plan.summary,
        }
    if plan and plan.day:
        values["request"] = plan.day.problem
    return values


def _ending(plan: WrittenPlan | None, error: str | None) -> dict[str, Any]:
    cancelled = jobs.c.cancel_requested
    return {
        "status": sa.case((cancelled, "cancelled"), else_="failed" if error else "succeeded"),
        "error": sa.case((cancelled, sa.null()), else_=sa.literal(error, sa.Text)),
        "finished_at": sa.func.now(),
        "best_cost": plan.cost if plan else jobs.c.cost,
    }
