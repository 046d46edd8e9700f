"""Times as people write them, to and from whole seconds."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from app.schemas.times import parse_time


class NoDate(ValueError):
    """A clock time was given, and no day for it."""


def time_of_day(text: str) -> int | None:
    """The seconds that a clock time shows, or None for a time that has its date."""
    shown = parse_time(text)
    return int(shown.total_seconds()) if isinstance(shown, timedelta) else None


@dataclass(frozen=True, slots=True)
class Clock:
    """Counts real seconds from `origin`, a Unix time, so daylight saving changes no duration."""

    zone: ZoneInfo
    day: date | None = None
    origin: int = 0

    def seconds(self, text: str) -> int:
        """Raises `ValueError`, with the cause, for a time that names no single moment."""
        moment = parse_time(text)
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
        shown = parse_time(text)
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
