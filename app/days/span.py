"""The stretch of time that a day is about. Times are Unix times."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from app.conversion.clock import Clock, time_of_day
from app.conversion.day import Day
from app.conversion.midnight import DAY, HALF_DAY, SMALL_HOURS, WORK_ENDS


class Span(NamedTuple):
    first: int
    last: int

    @classmethod
    def of(cls, day: Day, more: Iterable[int] = ()) -> Span:
        """That of its orders' starts, and of `more`. With neither it is noon."""
        stated = zip(day.problem.orders, day.request.orders, strict=True)
        times = [day.clock.origin + o.start for o, s in stated if s.start or not o.withdrawn]
        times = [*times, *more] or [day.clock.origin + HALF_DAY]
        return cls(min(times), max(times))

    def hold(self, wall: int) -> int:
        """The wall clock as a plan takes it: it stands still long before the day, and after it."""
        return max(self.first - DAY, min(wall, self.last + HALF_DAY))

    def distance(self, time: int) -> int:
        return max(0, self.first - time, time - self.last - WORK_ENDS)

    def moment(self, clock: Clock, text: str) -> int:
        """A clock time in the small hours is after midnight, if that is nearer to the work.

        `clock` counts Unix time. Raises `ValueError`.
        """
        time, shown = clock.seconds(text), time_of_day(text)
        is_early = shown is not None and shown <= SMALL_HOURS
        if is_early and self.distance(time + DAY) < self.distance(time):
            return clock.seconds(clock.days_later(text, 1))
        return time
