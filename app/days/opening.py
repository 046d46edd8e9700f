"""From the call that opens a day to what is stored of it."""

from __future__ import annotations

import datetime
import json
from typing import Any, NamedTuple
from uuid import UUID

from app.conversion.day import Day, to_day
from app.conversion.routed import Drives, with_drives, without_unused_places
from app.days.fleets import on_fleet
from app.days.names import Names
from app.days.planning import first_plan
from app.parsing.documents import check_totals, fingerprint_of, read_json, write_json
from app.parsing.validation import validate
from app.schemas.days import NewDay
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest
from app.storage.day_records import DayState, OpenedDay
from solvers.problem import NO_LIMIT


class Needs(NamedTuple):
    """What must be fetched before the day can be opened."""

    job: UUID | None
    fleet: str | None
    fingerprint: str


def open_day(
    body: bytes,
    limits: Limits,
    fleet: str | None = None,
    job: tuple[str, str] | None = None,
    found: Drives | None = None,
) -> OpenedDay | Needs:
    """`fleet` and `job`, its request and plan, are the JSON of those that it names.

    `found` are drives that it lacked. Raises `InvalidInput` and `Unrouted`.
    """
    document = read_json(body, limits)
    fingerprint = fingerprint_of(document)
    problem = document.get("problem") if isinstance(document, dict) else None
    is_read_later = isinstance(problem, dict)
    new = validate(NewDay, document | {"problem": None} if is_read_later else document)
    if new.job and (is_read_later or new.fleet or new.date):
        cause = "A job brings its own problem and date. Give it with neither, and with no fleet."
        raise InvalidInput([("job", cause)])
    if not (new.job or is_read_later or new.fleet):
        raise InvalidInput([("problem", "A day needs a problem, a fleet or a job.")])
    if (new.job and job is None) or (new.fleet and fleet is None):
        return Needs(new.job, new.fleet, fingerprint)
    stated = new.model_dump(mode="json", include={"name", "date"}, exclude_none=True)
    try:
        day = _day_of((json.loads(job[0]) if job else problem or {}) | stated, fleet, limits, found)
    except InvalidInput as error:
        raise error.under("job" if job else "problem") from None
    return opened(new, day, fingerprint, job[1] if job else None)


def opened(new: NewDay, day: Day, fingerprint: str, plan: str | None = None) -> OpenedDay:
    request, clock = day.request, day.clock
    date: datetime.date = clock.day or clock.moment(0).date()
    sent = without_unused_places(request.as_sent()) | {"date": date.isoformat()}
    state = DayState(
        write_json(sent),
        new.clock,
        new.tracking,
        new.notice_minutes,
        new.replan_seconds,
        clock.origin + day.problem.now if day.problem.now > -NO_LIMIT else None,
    )
    first = first_plan(state, day, Plan.model_validate_json(plan)) if plan else None
    ids = Names.of(day).write()
    return OpenedDay(fingerprint, request.name, date, request.timezone, ids, state, new.job, first)


def _day_of(
    problem: dict[str, Any], fleet: str | None, limits: Limits, found: Drives | None
) -> Day:
    document = on_fleet(fleet, problem) if fleet else problem
    check_totals(document, limits)
    return to_day(with_drives(validate(PlanRequest, document), found), limits)
