"""The jobs that plan live days: one at a time for each day, and one whenever its plan is behind.

Whoever adds one holds the lock on the day's row. An event that finds a job there adds none, since
that job takes the same lock as it ends, sees the event, and adds the next. A job that ends in any
other way is replaced by `start_due`, for `due_at` is set whenever work is left.

Rows are locked in one order: the job, the day's plan, the day.
"""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage import outbox, queue_entries
from app.storage.database import Database
from app.storage.day_rows import SHOWN, DayRow, live_day
from app.storage.results import WrittenPlan
from app.storage.tables import day_plans, days, jobs

RETRY = timedelta(seconds=5)
"""After a job that ended with no plan."""
JOBS_KEPT = 10
"""Of one day. A busy one has thousands, each with a whole plan."""


def _is_planning(day: UUID | sa.ColumnElement[Any]) -> sa.Exists:
    return sa.exists().where(jobs.c.day == day, jobs.c.finished_at.is_(None))


async def start(connection: AsyncConnection, day: DayRow) -> None:
    """Queue a job for the day, whose row is locked, unless it has one."""
    if await connection.scalar(sa.select(_is_planning(day.id))):
        return
    job_id = uuid4()
    await queue_entries.let_oldest_ahead(connection)
    job = jobs.insert().values(
        id=job_id,
        tenant=day.tenant,
        day=day.id,
        fingerprint="",
        name=day.name,
        engine="search",
        time_limit_seconds=day.replan_seconds,
        request="",
        queue_entry=await queue_entries.enqueue(connection, job_id, ahead=True),
    )
    await connection.execute(job)


async def start_due(database: Database, batch: int = 50) -> None:
    """Queue a job for the days whose time has come."""

    async def work(connection: AsyncConnection) -> None:
        due = sa.select(days.c.id).where(days.c.due_at <= sa.func.now(), ~_is_planning(days.c.id))
        taken = due.limit(batch).with_for_update(key_share=True, skip_locked=True)
        change = days.update().where(days.c.id.in_(taken)).values(due_at=sa.func.now() + RETRY)
        for day in (await connection.execute(change.returning(*SHOWN))).all():
            await start(connection, day)

    await database.transact(work)


async def store_plan(
    connection: AsyncConnection, day_id: UUID, job_id: UUID | None, plan: WrittenPlan
) -> DayRow | None:
    """Make it the day's plan. None if the day is gone."""
    new = plan.day
    assert new
    documents = day_plans.update().where(day_plans.c.day == day_id)
    values = {"problem": new.problem, "plan": new.plan, "memory": new.memory}
    if first := new.first_plan or (new.version == 0 and new.plan):
        documents = documents.values(first_plan=sa.func.coalesce(day_plans.c.first_plan, first))
    await connection.execute(documents.values(values))
    this = days.c.id == day_id
    earlier = sa.select(days.c.alerts).where(this).with_for_update(key_share=True)
    if (alerts := await connection.scalar(earlier)) is None:
        return None
    due_at = None if new.due_at is None else datetime.fromtimestamp(new.due_at, UTC)
    change = (
        days.update()
        .where(this)
        .values(
            job=job_id,
            planned_version=new.version,
            plan_version=days.c.plan_version + 1,
            revision=days.c.revision + 1,
            trip_ids=new.trip_ids,
            cost=plan.cost,
            summary=plan.summary,
            alerts=new.alerts,
            error=None,
            due_at=sa.case(
                (days.c.version > new.version, sa.func.now()),
                else_=sa.literal(due_at, days.c.due_at.type),
            ),
        )
    )
    day = (await connection.execute(change.returning(*SHOWN))).one()
    known = {alert["id"] for alert in alerts}
    for alert in (alert for alert in new.alerts if alert["id"] not in known):
        await outbox.add(connection, day.tenant, "day.alert", {"day": str(day_id), "alert": alert})
    await outbox.add(connection, day.tenant, "day.planned", live_day(day).model_dump(mode="json"))
    if day.version > new.version:
        await start(connection, day)
    return day


async def conclude(
    connection: AsyncConnection,
    day_id: UUID,
    job_id: UUID,
    plan: WrittenPlan | None,
    error: str | None,
) -> None:
    """In the transaction that ends a job of the day."""
    earlier = jobs.alias()
    own = (
        sa.select(earlier.c.id).where(earlier.c.day == day_id).order_by(earlier.c.created_at.desc())
    )
    current = sa.select(days.c.job).where(days.c.id == day_id).scalar_subquery()
    old = jobs.c.id.in_(own.offset(JOBS_KEPT)) & jobs.c.id.is_distinct_from(current)
    unlocked = sa.select(jobs.c.id).where(old).with_for_update(skip_locked=True)
    await connection.execute(jobs.delete().where(jobs.c.id.in_(unlocked)))
    if plan and plan.day:
        await store_plan(connection, day_id, job_id, plan)
        return
    change = days.update().where(days.c.id == day_id).values(due_at=sa.func.now() + RETRY)
    await connection.execute(change)
    if error:
        failed = change.where(days.c.error.is_distinct_from(error))
        failed = failed.values(error=error, revision=days.c.revision + 1).returning(*SHOWN)
        if day := (await connection.execute(failed)).first():
            data = {"day": str(day_id), "alert": live_day(day).alerts[0].model_dump(mode="json")}
            await outbox.add(connection, day.tenant, "day.alert", data)
