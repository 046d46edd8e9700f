"""The forms in which a request may write a time, and that of the service's own times."""

from __future__ import annotations

import re
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache
from typing import Annotated

from pydantic import AfterValidator

Instant = Annotated[datetime, AfterValidator(lambda instant: instant.astimezone(UTC))]

_CLOCK = r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?"
_DATED = r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.,][0-9]{1,9})?)?"
TIME_PATTERN = rf"^({_CLOCK}|{_DATED}(Z|[+-][0-9]{{2}}(:?[0-9]{{2}}(:[0-9]{{2}})?)?)?)$"
_TIME = re.compile(TIME_PATTERN)
_FORMS = 'Write a time as "08:00", "2026-03-02T08:00" or "2026-03-02T08:00:00+01:00".'


def check_time(text: object) -> str:
    if not isinstance(text, str) or not _TIME.fullmatch(text):
        raise ValueError(_FORMS)
    parse_time(text)
    return text


@lru_cache(maxsize=4096)
def parse_time(text: str) -> datetime | timedelta:
    """A moment, or for a clock time what the clock shows. 24:00 ends the day."""
    if text in ("24:00", "24:00:00"):
        return timedelta(days=1)
    try:
        if len(text) > len("08:00:30"):
            return datetime.fromisoformat(text).replace(microsecond=0)
        shown = time.fromisoformat(text if text[2] == ":" else f"0{text}")
    except ValueError as error:
        raise ValueError(f"{text} is not a time: {error}.") from None
    return timedelta(hours=shown.hour, minutes=shown.minute, seconds=shown.second)
