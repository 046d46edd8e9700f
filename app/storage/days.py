"""What the API asks of the tables of live days. Every query is bound to one tenant."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage import day_jobs, queue_entries
from app.storage.database import Database, take_lock
from app.storage.day_records import OpenedDay, Settled
from app.storage.day_rows import HEAD, SHOWN, DayRow, whole_day, with_times
from app.storage.tables import day_plans, days, events, jobs

Settle = Callable[[DayRow, Mapping[str, str]], Settled]
"""It gets the locked row, with the columns of `HEAD`, and `DayQueries.fingerprints`."""


class DayQueries:
    def __init__(self, database: Database, tenant: str) -> None:
        self._database = database
        self._tenant = tenant
        self._own = days.c.tenant == tenant

    async def add(self, new: OpenedDay, key: str | None, most: int) -> DayRow | None:
        """The new day, or the one that has this idempotency key, or None if there are `most`."""

        async def work(connection: AsyncConnection) -> DayRow | None:
            await take_lock(connection, f"pourplan days {self._tenant}")
            if key is not None and (
                earlier := (await connection.execute(self._keyed(key))).first()
            ):
                return earlier
            count = sa.select(sa.func.count()).where(self._own)
            if (await connection.execute(count)).scalar_one() >= most:
                return None
            day = (await connection.execute(self._insert(new, key))).one()
            await connection.execute(day_plans.insert().values(day=day.id))
            if new.first_plan is None:
                await day_jobs.start(connection, day)
                return day
            stored = await day_jobs.store_plan(connection, day.id, new.job, new.first_plan)
            if stored and stored.now is not None:
                await day_jobs.start(connection, stored)
            return stored

        return await self._database.transact(work)

    async def with_key(self, key: str) -> DayRow | None:
        return await self._database.row(self._keyed(key))

    async def get(self, day_id: UUID) -> DayRow | None:
        return await self._database.row(sa.select(*SHOWN).where(self._is(day_id)))

    async def whole(self, day_id: UUID) -> DayRow | None:
        return await self._database.row(whole_day(day_id).where(self._own))

    async def whole_with_times(self, day_id: UUID) -> DayRow | None:
        return await self._database.row(with_times(day_id).where(self._own))

    async def documents(self, day_id: UUID, names: Sequence[str]) -> sa.Row[Any] | None:
        query = sa.select(*(day_plans.c[name] for name in names)).select_from(days.join(day_plans))
        return await self._database.row(query.where(self._is(day_id)))

    async def newest(
        self, count: int, date: datetime.date | None, before: tuple[datetime.datetime, UUID] | None
    ) -> Sequence[DayRow]:
        query = sa.select(*SHOWN).where(self._own)
        if date:
            query = query.where(days.c.date == date)
        if before:
            query = query.where(sa.tuple_(days.c.created_at, days.c.id) < before)
        query = query.order_by(days.c.created_at.desc(), days.c.id.desc())
        return await self._database.rows(query.limit(count))

    async def log(
        self, day_id: UUID, count: int, beyond: int | None, newest_first: bool
    ) -> Sequence[sa.Row[Any]]:
        version = events.c.version
        query = sa.select(*events.c["version", "at", "received_at", "sent", "undone"])
        query = query.select_from(events.join(days)).where(self._is(day_id))
        if beyond is not None:
            query = query.where(version < beyond if newest_first else version > beyond)
        query = query.order_by(version.desc() if newest_first else version)
        return await self._database.rows(query.limit(count))

    async def fingerprints(self, day_id: UUID, ids: list[str]) -> dict[str, str]:
        """Of the day's events that have these senders' ids."""
        rows = await self._database.rows(_fingerprints(day_id, ids)) if ids else ()
        return {row.sender_id: row.fingerprint for row in rows}

    async def append(self, day_id: UUID, ids: list[str], settle: Settle) -> DayRow | None:
        """Store events and queue their job in one transaction. What `settle` raises undoes it.

        The lock on the day's row puts its events in one order, whichever API they reach.
        """

        async def work(connection: AsyncConnection) -> DayRow | None:
            locked = sa.select(*HEAD).where(self._is(day_id)).with_for_update(key_share=True)
            if (day := (await connection.execute(locked)).first()) is None:
                return None
            known = (await connection.execute(_fingerprints(day_id, ids))).all() if ids else ()
            settled = settle(day, {row.sender_id: row.fingerprint for row in known})
            if not settled.events:
                return day
            day = await _store_events(connection, day, settled)
            await day_jobs.start(connection, day)
            return day

        return await self._database.transact(work)

    async def delete(self, day_id: UUID) -> bool:
        async def work(connection: AsyncConnection) -> bool:
            is_own = (jobs.c.day == day_id) & (jobs.c.tenant == self._tenant)
            own_jobs = jobs.delete().where(is_own).returning(jobs.c.queue_entry, jobs.c.finished_at)
            removed = list((await connection.execute(own_jobs)).all())
            found = sa.select(days.c.id).where(self._is(day_id))
            await connection.execute(day_plans.delete().where(day_plans.c.day.in_(found)))
            deleted = await connection.execute(days.delete().where(self._is(day_id)))
            # An event may have queued another while this waited for the day's row.
            removed += (await connection.execute(own_jobs)).all()
            for job in removed:
                if job.finished_at is None:
                    await queue_entries.cancel(connection, job.queue_entry)
            return bool(deleted.rowcount)

        return await self._database.transact(work)

    def _is(self, day_id: UUID) -> sa.ColumnElement[bool]:
        return self._own & (days.c.id == day_id)

    def _keyed(self, key: str) -> sa.Select[Any]:
        return sa.select(*SHOWN).where(self._own, days.c.idempotency_key == key)

    def _insert(self, new: OpenedDay, key: str | None) -> sa.Executable:
        state = new.state
        settings = ("request", "clock", "tracking", "notice_minutes", "replan_seconds")
        return (
            days.insert()
            .values(
                id=uuid4(),
                tenant=self._tenant,
                idempotency_key=key,
                opens_at=state.now,
                latest_at=state.now,
                due_at=sa.func.now(),
                **{name: getattr(state, name) for name in settings},
                **{
                    name: getattr(new, name)
                    for name in ("fingerprint", "name", "date", "timezone", "ids")
                },
            )
            .returning(*SHOWN)
        )


def _fingerprints(day_id: UUID, ids: list[str]) -> sa.Select[Any]:
    has_id = events.c.sender_id == sa.any_(sa.literal(ids, sa.ARRAY(sa.Text)))
    return sa.select(events.c.sender_id, events.c.fingerprint).where(events.c.day == day_id, has_id)


async def _store_events(connection: AsyncConnection, day: DayRow, settled: Settled) -> DayRow:
    numbered = enumerate(settled.events, start=day.version + 1)
    rows = [asdict(event) | {"day": day.id, "version": version} for version, event in numbered]
    await connection.execute(events.insert(), rows)
    version, own = day.version + len(rows), events.c.day == day.id
    stated = [event.at for event in settled.events if event.on_clock]
    values: dict[str, Any] = {"version": version, "revision": days.c.revision + 1}
    values["due_at"] = sa.func.least(days.c.due_at, sa.func.now() + day_jobs.RETRY)
    if stated:
        values["latest_at"] = sa.func.greatest(
            days.c.latest_at, sa.literal(max(stated), sa.BigInteger)
        )
    if settled.undone is not None:
        is_undone = events.c.version == sa.any_(sa.literal([*settled.undone], sa.ARRAY(sa.Integer)))
        await connection.execute(
            events.update().where(own, events.c.undone != is_undone).values(undone=is_undone)
        )
        latest = sa.select(sa.func.max(events.c.at)).where(own, events.c.on_clock, ~events.c.undone)
        values["latest_at"] = sa.func.greatest(days.c.opens_at, latest.scalar_subquery())
    if settled.ids is not None:
        values |= {"ids": settled.ids, "amended_version": version, "name": settled.name or day.name}
    if settled.request is not None:
        values["request"] = settled.request
    change = days.update().where(days.c.id == day.id).values(values)
    return (await connection.execute(change.returning(*SHOWN))).one()
