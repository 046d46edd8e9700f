"""Dates and checks a change to a day's request, against the request as it stands."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from app.conversion.clock import time_of_day
from app.conversion.day import Day
from app.days.effects import Amendment, Effect, counting
from app.days.standing import Standing
from app.live.draft import LISTS
from app.live.progress import Data
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest

_TIMES = {
    *("start", "end", "opens", "closes", "available_from", "available_until"),
    *("latest_start", "finish_by", "leaves", "arrives"),
}
_PLACES = {"start", "end"}
"""On a truck or a pump these name depots."""


def time_fields(name: str) -> set[str]:
    """Those that hold a time, on an item of that list."""
    return _TIMES if name == "orders" else _TIMES - _PLACES


def as_it_stands(
    request: PlanRequest, log: list[Effect], now: int | None, limits: Limits, news: Data
) -> Day:
    """Raises `InvalidInput`, with paths into `news`, the changes that are in doubt."""
    draft = Standing(request, counting(log), now).draft
    draft.sent = news
    return draft.to_day(limits)


def date_and_check(
    request: PlanRequest, log: list[Effect], amendment: Amendment, now: int | None, limits: Limits
) -> Day:
    """Gives each clock time of the amendment the date that a re-plan at `now` would give it.

    So it means the same whenever it is read again. Returns the day as it then stands.
    """
    earlier, changes = counting(log), amendment.changes
    standing = Standing(request, [*earlier, deepcopy(amendment)], now)
    draft, clock = standing.draft, standing.clock
    draft.sent = changes
    if now is not None:
        draft.fields["now"] = clock.iso(now)
    day = draft.to_day(limits)
    for name in LISTS:
        for change in changes.get(name, ()):
            for holder, dated, field in _times(name, change, draft.items[name][change["id"]]):
                if time_of_day(holder[field]) is not None:
                    holder[field] = clock.iso(clock.seconds(dated.get(field) or holder[field]))
    for period, read in zip(changes.get("traffic") or (), day.request.traffic, strict=False):
        period |= {end: clock.iso(clock.seconds(getattr(read, end))) for end in ("start", "end")}
    is_last = not earlier or earlier[-1].at <= amendment.at
    return day if is_last else as_it_stands(request, [*log, amendment], now, limits, changes)


def _times(name: str, change: Data, merged: Data) -> Iterator[tuple[Data, Data, str]]:
    """Each time in the change to an item: what holds it there and in the draft, and its field."""
    pairs: list[tuple[Any, Any]] = [(change.get("heading"), merged.get("heading"))]
    pairs += zip(change.get("downtime") or (), merged.get("downtime", ()), strict=False)
    yield from ((change, merged, field) for field in time_fields(name) if change.get(field))
    for holder, dated in pairs:
        yield from ((holder, dated or {}, field) for field in _TIMES if holder and field in holder)
