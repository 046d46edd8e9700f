"""One tenant's live days, as routes use them. What cannot be done is raised as an HTTP error."""

from __future__ import annotations

import datetime
import json
import logging
from collections.abc import AsyncIterator, Callable
from typing import TypeVar
from uuid import UUID
from zoneinfo import ZoneInfo

from app.api.errors import ApiError, not_found, uuid_of
from app.api.paging import next_cursor, read_cursor
from app.schemas.days import DayPage, LiveDay
from app.schemas.errors import InvalidInput
from app.schemas.events import EventPage, LoggedEvent
from app.settings import Settings
from app.storage.changes import Changes
from app.storage.day_records import OpenedDay
from app.storage.day_rows import DayRow, live_day
from app.storage.days import DayQueries

log = logging.getLogger(__name__)

T = TypeVar("T")


class TenantDays:
    def __init__(self, queries: DayQueries, changes: Changes, settings: Settings) -> None:
        self.queries = queries
        self._changes = changes
        self._settings = settings

    async def open(self, new: OpenedDay, idempotency_key: str | None) -> LiveDay:
        most = self._settings.max_days
        row = await self.queries.add(new, idempotency_key, most)
        if row is None:
            raise InvalidInput([("", f"The limit of {most:,} days is reached. Delete some.")])
        log.info("Day opened", extra={"day_id": str(row.id), "tenant": row.tenant})
        return same_day(row, new.fingerprint)

    async def row(self, day_id: str | UUID) -> DayRow:
        return found(await self.queries.get(day_uuid(day_id)))

    async def wait(self, day_id: UUID, seconds: float, is_over: Callable[[DayRow], bool]) -> DayRow:
        """The day once `is_over` holds, or as it is after `seconds`."""
        return await self._changes.wait(day_id, self.row, is_over, seconds)

    def follow(self, day_id: UUID) -> AsyncIterator[DayRow | None]:
        """The day at each change; None while the database is away. A 404 once it is deleted."""
        return self._changes.follow(day_id, self.row)

    async def page(self, limit: int, date: datetime.date | None, cursor: str | None) -> DayPage:
        rows = await self.queries.newest(limit + 1, date, read_cursor(cursor))
        items = [live_day(row) for row in rows[:limit]]
        return DayPage(items=items, next_cursor=next_cursor(rows, limit))

    async def events(
        self, day_id: str, limit: int, cursor: str | None, newest_first: bool
    ) -> EventPage:
        day = await self.row(day_id)
        rows = await self.queries.log(
            day.id, limit + 1, int(cursor) if cursor else None, newest_first
        )
        zone = ZoneInfo(day.timezone)
        items = [
            LoggedEvent.model_validate(
                json.loads(row.sent)
                | {
                    "version": row.version,
                    "at": datetime.datetime.fromtimestamp(row.at, zone).isoformat(),
                    "received_at": row.received_at.astimezone(zone).isoformat(),
                    "undone": row.undone,
                }
            )
            for row in rows[:limit]
        ]
        return EventPage(items=items, next_cursor=str(items[-1].version) if rows[limit:] else None)

    async def documents(self, day_id: str | UUID, *names: str) -> tuple[str, ...]:
        """Any of `problem`, `plan` and `first_plan`, as JSON and as of one moment."""
        texts = tuple(found(await self.queries.documents(day_uuid(day_id), names)))
        if None in texts:
            raise no_plan_yet()
        return texts

    async def request_and_plan(self, day_id: str) -> tuple[str, str]:
        request, plan = await self.documents(day_id, "problem", "plan")
        return request, plan

    async def delete(self, day_id: str) -> None:
        found(await self.queries.delete(day_uuid(day_id)) or None)
        log.info("Day deleted", extra={"day_id": day_id})


def same_day(row: DayRow, fingerprint: str) -> LiveDay:
    """The day that has an Idempotency-Key, if it was opened with the same call."""
    if row.fingerprint != fingerprint:
        raise ApiError(
            409, f"This Idempotency-Key was used for day {row.id}, with another request."
        )
    return live_day(row)


def day_uuid(day_id: str | UUID) -> UUID:
    return uuid_of("day", day_id)


def found(answer: T | None) -> T:
    if answer is None:
        raise not_found("day")
    return answer


def no_plan_yet() -> ApiError:
    return ApiError(409, "The day has no plan yet. GET it with ?wait=30 to wait for one.")
