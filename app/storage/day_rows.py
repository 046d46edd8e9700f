"""A live day's row as callers see it, and as its events and its jobs need it."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import aggregate_order_by, array
from sqlalchemy.types import NullType

from app.schemas.days import Alert, LiveDay
from app.storage.day_records import DayHead, DayState
from app.storage.tables import LIGHT_DAY, day_plans, days, events

DayRow = sa.Row[Any]
"""It has the columns of `SHOWN`, and may have others."""

_WALL = sa.cast(sa.func.floor(sa.extract("epoch", sa.func.clock_timestamp())), sa.BigInteger)
SHOWN = [
    *LIGHT_DAY,
    # The database's clock, which is the same for every API and worker.
    sa.case((days.c.clock == "wall", _WALL), else_=days.c.latest_at).label("now"),
]
HEAD = [*SHOWN, days.c.ids, days.c.trip_ids]


def live_day(row: DayRow) -> LiveDay:
    zone, alerts = ZoneInfo(row.timezone), row.alerts
    if row.error:
        message = f"The plan is behind the events, and is tried again. {row.error}"
        alerts = [Alert(id="planning_failed", code="planning_failed", message=message), *alerts]
    return LiveDay.model_validate(
        {
            **row._mapping,
            "now": None if row.now is None else datetime.fromtimestamp(row.now, zone).isoformat(),
            "created_at": row.created_at.astimezone(zone).isoformat(),
            "alerts": alerts,
        }
    )


def head_of(row: DayRow) -> DayHead:
    """From a row with the columns of `HEAD`."""
    return DayHead(row.timezone, row.date, row.clock, row.now, row.version, row.ids, row.trip_ids)


def whole_head_of(row: DayRow) -> DayHead:
    """From a row of `with_times`."""
    opening = [] if row.opens_at is None else [(0, row.opens_at)]
    return replace(head_of(row), times=(*opening, *map(tuple, row.times or ())))


def whole_day(day_id: UUID) -> sa.Select[Any]:
    """One statement, so that the log, the version and the plan are those of one moment."""
    entry = sa.func.concat("[", events.c.version, ",", events.c.effects, "]")
    log = sa.func.string_agg(entry, aggregate_order_by(sa.literal_column("','"), events.c.version))
    logged = sa.select(log).where(events.c.day == day_id).scalar_subquery().label("log")
    columns = (*HEAD, days.c.request, logged, *day_plans.c["problem", "plan", "memory"])
    return sa.select(*columns).select_from(days.join(day_plans)).where(days.c.id == day_id)


def with_times(day_id: UUID) -> sa.Select[Any]:
    """`whole_day`, and the time of each event that moved the day's clock."""
    timed = sa.select(sa.func.array_agg(array([events.c.version, events.c.at])))
    times = timed.where(events.c.day == day_id, events.c.on_clock).scalar_subquery()
    return whole_day(day_id).add_columns(sa.type_coerce(times, NullType).label("times"))


def state_of(row: DayRow) -> DayState:
    """From a row of `whole_day`."""
    return DayState(
        *(row.request, row.clock, row.tracking, row.notice_minutes, row.replan_seconds),
        *(row.now, row.version, f"[{row.log or ''}]", row.problem, row.plan, row.memory),
    )
