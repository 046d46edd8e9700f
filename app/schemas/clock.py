"""Times as people write them, to and from whole seconds."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

_CLOCK = r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?"
_DATED = r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.,][0-9]{1,9})?)?"
TIME_PATTERN = rf"^({_CLOCK}|{_DATED}(Z|[+-][0-9]{{2}}(:?[0-9]{{2}}(:[0-9]{{2}})?)?)?)$"
_TIME = re.compile(TIME_PATTERN)
_FORMS = 'Write a time as "08:00", "2026-03-02T08:00" or "2026-03-02T08:00:00+01:00".'


class NoDate(ValueError):
    """A clock time was given, and no day for it."""


def check_time(text: object) -> str:
    if not isinstance(text, str) or not _TIME.fullmatch(text):
        raise ValueError(_FORMS)
    _read(text)
    return text


def time_of_day(text: str) -> int | None:
    """The seconds that a clock time shows, or None for a time that has its date."""
    shown = _read(text)
    return int(shown.total_seconds()) if isinstance(shown, timedelta) else None


@lru_cache(maxsize=4096)
def _read(text: str) -> datetime | timedelta:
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


@dataclass(frozen=True, slots=True)
class Clock:
    """Counts real seconds from `origin`, a Unix time, so daylight saving changes no duration."""

    zone: ZoneInfo
    day: date | None = None
    origin: int = 0

    def seconds(self, text: str) -> int:
        """Raises `ValueError`, with the cause, for a time that names no single moment."""
        moment = _read(text)
        if isinstance(moment, timedelta):
            if self.day is None:
                raise NoDate(f"A date is needed, since times such as {text} are given without one.")
            moment += datetime.combine(min(self.day, date(9999, 12, 30)), time())
        if moment.tzinfo is None:
            moment = self._localise(moment)
        return int(moment.timestamp()) - self.origin

    def days_later(self, text: str, days: int) -> str:
        """A clock time on a later day than `day`, with its offset.

        Nobody chose that day, so a time that daylight saving repeats is the first, and one that it
        skips is the moment of the skip.
        """
        shown = _read(text)
        assert isinstance(shown, timedelta) and self.day is not None
        local = datetime.combine(self.day + timedelta(days), time()) + shown
        real = datetime.fromtimestamp(local.replace(tzinfo=self.zone).timestamp(), self.zone)
        if real.replace(tzinfo=None) != local:
            real = real.replace(minute=0, second=0)
        return real.isoformat()

    def moment(self, seconds: int) -> datetime:
        return datetime.fromtimestamp(self.origin + seconds, self.zone)

    def iso(self, seconds: int) -> str:
        return self.moment(seconds).isoformat()

    def from_midnight_before(self, seconds: int) -> Clock:
        midnight = self.moment(seconds).replace(hour=0, minute=0, second=0, fold=0)
        return Clock(self.zone, self.day, int(midnight.timestamp()))

    def _localise(self, local: datetime) -> datetime:
        first, second = local.replace(tzinfo=self.zone), local.replace(tzinfo=self.zone, fold=1)
        if first.utcoffset() == second.utcoffset():
            return first
        when = f"{local:%H:%M} on {local:%Y-%m-%d}"
        if first.timestamp() > second.timestamp():
            raise ValueError(f"{when} does not exist in {self.zone}: daylight saving skips it.")
        raise ValueError(
            f"{when} happens twice in {self.zone}: daylight saving repeats it. "
            f"Write {first.isoformat()} or {second.isoformat()}."
        )
