"""What the API asks of the `jobs` table. Every query is bound to one tenant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage import queue_entries
from app.storage.database import Database, take_lock
from app.storage.polls import JobRow, Polls
from app.storage.tables import LIGHT, jobs

ACTIVE = ("queued", "running")


@dataclass(frozen=True, slots=True)
class NewJob:
    name: str | None
    engine: str
    time_limit_seconds: float
    request: str
    fingerprint: str
    """Equal for equal requests, to tell a repeat from another use of its idempotency key."""


class JobQueries:
    def __init__(self, database: Database, polls: Polls, tenant: str) -> None:
        self._database = database
        self._polls = polls
        self._tenant = tenant

    async def add(
        self, job: NewJob, parent: UUID | None, key: str | None, most_queued: int
    ) -> JobRow | None:
        """The new job, or the one that has this idempotency key, or None if the queue is full."""

        async def work(connection: AsyncConnection) -> JobRow | None:
            # The lock serialises a tenant's submissions, which makes both tests below exact.
            await take_lock(connection, f"pourplan add {self._tenant}")
            if key is not None:
                same = self._select(*LIGHT).where(jobs.c.idempotency_key == key)
                if earlier := (await connection.execute(same)).first():
                    return earlier
            if (await connection.execute(self._queued())).scalar_one() >= most_queued:
                return None
            job_id = uuid4()
            values = {
                **asdict(job),
                "id": job_id,
                "tenant": self._tenant,
                "parent": parent,
                "idempotency_key": key,
                "queue_entry": await queue_entries.enqueue(connection, job_id),
            }
            return (await connection.execute(jobs.insert().returning(*LIGHT), values)).one()

        return await self._database.transact(work)

    async def queued(self) -> int:
        return int((await self._database.rows(self._queued()))[0][0])

    async def get(self, job_id: UUID) -> JobRow | None:
        row = await self._polls.get(job_id)
        return row if row and row.tenant == self._tenant else None

    async def document(self, job_id: UUID, which: Literal["request", "plan"]) -> sa.Row[Any] | None:
        """The job's `status`, and its request or its plan as `text`."""
        wanted = self._select(jobs.c.status, jobs.c[which].label("text"))
        return await self._database.row(wanted.where(jobs.c.id == job_id))

    async def newest(
        self,
        count: int,
        status: str | None,
        before: tuple[datetime, UUID] | None,
        day: UUID | None = None,
    ) -> Sequence[JobRow]:
        """Those of that live day, or else those of none."""
        query = self._select(*LIGHT).where(jobs.c.day == day)
        query = query.order_by(jobs.c.created_at.desc(), jobs.c.id.desc())
        if status:
            query = query.where(jobs.c.status == status)
        if before:
            query = query.where(sa.tuple_(jobs.c.created_at, jobs.c.id) < before)
        return await self._database.rows(query.limit(count))

    async def ask_to_cancel(self, job_id: UUID) -> None:
        """End a queued job; tell the worker of a running one."""
        waiting = jobs.c.status == "queued"
        await self._change_and_cancel_entry(
            self._update_active(job_id).values(
                cancel_requested=True,
                status=sa.case((waiting, "cancelled"), else_=jobs.c.status),
                finished_at=sa.case((waiting, sa.func.now())),
            )
        )

    async def cancel_now(self, job_id: UUID) -> None:
        """End the job with the plan that is stored. Its worker can write no more."""
        ended = self._update_active(job_id).values(
            status="cancelled", finished_at=sa.func.now(), best_cost=jobs.c.cost
        )
        await self._database.rows(ended.returning(jobs.c.id))

    async def delete(self, job_id: UUID) -> bool:
        return await self._change_and_cancel_entry(
            jobs.delete().where(jobs.c.id == job_id, jobs.c.tenant == self._tenant)
        )

    async def _change_and_cancel_entry(self, change: sa.Update | sa.Delete) -> bool:
        async def work(connection: AsyncConnection) -> bool:
            changed = (await connection.execute(change.returning(jobs.c.queue_entry))).first()
            if changed and changed.queue_entry is not None:
                await queue_entries.cancel(connection, changed.queue_entry)
            return changed is not None

        return await self._database.transact(work)

    def _select(self, *columns: sa.ColumnElement[Any]) -> sa.Select[Any]:
        return sa.select(*columns).where(jobs.c.tenant == self._tenant)

    def _queued(self) -> sa.Select[Any]:
        return self._select(sa.func.count()).where(jobs.c.status == "queued")

    def _update_active(self, job_id: UUID) -> sa.Update:
        return jobs.update().where(
            jobs.c.id == job_id, jobs.c.tenant == self._tenant, jobs.c.status.in_(ACTIVE)
        )
