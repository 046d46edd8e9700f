"""A saved fleet: what a request has on every day."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from app.conversion.clock import time_of_day
from app.conversion.day import check_request
from app.files.draft import Document, Draft
from app.files.fleet import on_its_day
from app.parsing.documents import read_json, write_json
from app.parsing.validation import validate
from app.schemas.errors import FieldError, InvalidInput, refuse
from app.schemas.fleets import OF_ONE_DAY, Fleet
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest

_ANY_DAY = {"date": "2001-01-01", "timezone": "UTC"}
"""A fleet is checked as a request for this day, which has no change of the clocks."""
_ON_THAT_DAY = re.compile(r"2001-01-0\dT(\d\d:\d\d)(?::00)?(:\d\d)?\+00:00")
_HOURS = {
    "plants": ("opens", "closes"),
    "trucks": ("available_from", "available_until"),
    "pumps": ("available_from", "available_until"),
}
_NOT_SAVED = "This belongs to one day, and a fleet is for any. Give it with the day's problem."


class CheckedFleet(NamedTuple):
    json: str
    counts: dict[str, int]


def read_fleet(body: bytes, limits: Limits) -> CheckedFleet:
    """Raises `InvalidInput`."""
    document = read_json(body, limits)
    if isinstance(document, dict):
        # One that is null or empty says nothing, and so is let through.
        stated = [name for name in OF_ONE_DAY if document.pop(name, None) not in (None, [])]
        refuse([FieldError(name, _NOT_SAVED) for name in stated])
    sent = validate(Fleet, document, consume=True).as_sent()
    refuse(list(_facts_of_one_day(sent)))
    try:
        check_request(validate(PlanRequest, on_its_day(sent, sent | _ANY_DAY)), limits)
    except InvalidInput as error:
        raise InvalidInput((path, _undated(cause)) for path, cause in error.errors) from None
    counts = {name: len(sent.get(name, ())) for name in ("yards", *_HOURS)}
    return CheckedFleet(write_json(sent), counts)


def on_fleet(fleet_json: str, problem: Document) -> Document:
    """The problem laid over the fleet, as a file is over its base. It is not yet validated.

    Without a date it gets that of its first dated order, or else today's. Raises `InvalidInput`,
    at a path within the problem, if their units of volume differ.
    """
    fleet, draft = json.loads(fleet_json), Draft()
    draft.merge(fleet, problem)
    return on_its_day(fleet, draft.document)


def _facts_of_one_day(fleet: Document) -> Iterator[FieldError]:
    for kind, hours in _HOURS.items():
        for position, item in enumerate(fleet.get(kind, ())):
            path = f"{kind}[{position}]"
            if item.get("heading"):
                yield FieldError(f"{path}.heading", _NOT_SAVED)
            times = {name: item.get(name) for name in hours}
            for n, window in enumerate(item.get("downtime", ())):
                times |= {f"downtime[{n}].{end}": text for end, text in window.items()}
            yield from _dated(path, times)
    for position, period in enumerate(fleet.get("traffic", ())):
        yield from _dated(f"traffic[{position}]", {end: period[end] for end in ("start", "end")})


def _dated(path: str, times: dict[str, str | None]) -> Iterator[FieldError]:
    for name, text in times.items():
        if text and time_of_day(text) is None:
            cause = "A fleet has no dates. Write a clock time, such as 06:00."
            yield FieldError(f"{path}.{name}", cause)


def _undated(cause: str) -> str:
    """Without the date that stood in, or the advice to give one."""
    return _ON_THAT_DAY.sub(r"\1\2", cause).replace(" A time on the next day needs its date.", "")
