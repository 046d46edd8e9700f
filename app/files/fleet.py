"""What a request needs when it is laid over a saved fleet, which has clock times and no date."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from zoneinfo import ZoneInfo

from app.conversion.clock import Clock
from app.conversion.midnight import after_midnight, with_dates
from app.files.draft import Document
from app.parsing.documents import items_of
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.request import PlanRequest
from app.schemas.times import check_time, parse_time

_WITH_HOURS = ("plants", "trucks", "pumps", "traffic")


def on_its_day(
    fleet: Document, merged: Document, warn: Callable[[str], None] = lambda _: None
) -> Document:
    """`merged` with a date, and with the fleet's night shifts ending on the day after it.

    It need not be valid. Raises `InvalidInput` if it reads the fleet's volumes in another unit.
    """
    kept = [name for name in _WITH_HOURS if name in fleet and fleet[name] is merged.get(name)]
    unit = fleet.get("volume_unit", "m3")
    if {"plants", "trucks"} & {*kept} and merged.get("volume_unit", unit) != unit:
        raise InvalidInput([("volume_unit", f"The fleet has its volumes in {unit}.")])
    try:
        night = _night_of(fleet, merged)
    except InvalidInput:
        # The date or the zone is bad, which is reported when the whole is validated.
        return merged
    zone = ZoneInfo(night.timezone)
    day = night.date or _first_day(merged, zone)
    if day is None:
        day = datetime.now(zone).date()
        warn(f"Nothing gives a date, so it is today, {day}.")
    dated = with_dates(night, after_midnight(night, Clock(zone, day))).as_sent()
    return merged | {"date": day.isoformat()} | {name: dated[name] for name in kept}


def _night_of(fleet: Document, merged: Document) -> PlanRequest:
    """A shift from 22:00 to 06:00 is read as overnight only on a day that has work so late."""
    hours = {name: fleet[name] for name in _WITH_HOURS if name in fleet}
    when = {name: merged[name] for name in ("date", "timezone") if name in merged}
    return validate(PlanRequest, hours | when | {"now": "23:59"})


def _first_day(request: Document, zone: ZoneInfo) -> date | None:
    """Of the orders' starts that have a date."""
    days = []
    for order in items_of(request, "orders"):
        with suppress(ValueError, OverflowError):
            if isinstance(start := parse_time(check_time(order.get("start"))), datetime):
                days.append((start.astimezone(zone) if start.tzinfo else start).date())
    return min(days, default=None)
