"""Driving times that depend on the time of day (Ichoua, Gendreau and Potvin, 2003).

Traffic is a change of clock. The *road clock* shows how much road a vehicle that never stopped
would have covered by each time, counted in seconds of normal driving. A drive ends when that clock
has advanced by its normal length, so leaving later never arrives earlier.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from solvers.limits import NO_ROAD

TICKS = 2**30
"""Of the road clock, in a second of normal driving.

Whole ticks make `departure` the exact inverse of `arrival`, here and in compiled code. A few times
`NO_LIMIT` seconds of them still fit in 64 bits.
"""

LEAST_FACTOR, MOST_FACTOR = 0.5, 5

Reals = NDArray[np.float64]
Seconds = TypeVar("Seconds", int, NDArray[np.int64])


@dataclass(frozen=True, slots=True)
class Period:
    """From `start` to `end`, every road takes `factor` times as long as normal."""

    start: int
    end: int
    factor: float


class RoadClock(NamedTuple):
    """Its stretches of one speed. The first is also all time before it, and the last all after."""

    starts: list[int]
    readings: list[int]
    """At each start."""
    speeds: list[int]
    """Ticks a second, rounded up so that a drive of a whole number of seconds takes no more."""


@dataclass(frozen=True)
class Traffic:
    """`seconds` is always a drive's normal length. One of `NO_ROAD` is as long at any time."""

    periods: tuple[Period, ...] = ()
    """In order of time. They do not overlap."""

    def __post_init__(self) -> None:
        times = [time for period in self.periods for time in (period.start, period.end)]
        if times != sorted(times):
            raise ValueError("Periods of traffic must be in order of time, and must not overlap.")
        if not all(LEAST_FACTOR <= period.factor <= MOST_FACTOR for period in self.periods):
            raise ValueError(f"A factor of traffic is from {LEAST_FACTOR} to {MOST_FACTOR}.")

    def __bool__(self) -> bool:
        return bool(self.periods)

    def arrival(self, leaves: int, seconds: int) -> int:
        """Rounded up to the second."""
        if not self.periods or seconds >= NO_ROAD:
            return leaves + int(seconds)
        starts, readings, speeds = self.clock
        reading = self._reading(leaves) + int(seconds) * TICKS
        stretch = max(0, bisect_right(readings, reading) - 1)
        return starts[stretch] - (readings[stretch] - reading) // speeds[stretch]

    def departure(self, arrives: int, seconds: int) -> int:
        """The latest from which the drive ends by `arrives`."""
        if not self.periods or seconds >= NO_ROAD:
            return arrives - int(seconds)
        starts, readings, speeds = self.clock
        reading = self._reading(arrives) - int(seconds) * TICKS
        stretch = max(0, bisect_right(readings, reading) - 1)
        return starts[stretch] + (reading - readings[stretch]) // speeds[stretch]

    def arrivals(self, leaves: Reals, seconds: Reals) -> Reals:
        """`arrival` for many drives at once, to the millisecond."""
        starts, readings, speeds = (np.array(column) for column in self.clock)
        covered, pace = readings / TICKS, speeds / TICKS
        stretch = np.maximum(0, np.searchsorted(starts, leaves, "right") - 1)
        reading = covered[stretch] + (leaves - starts[stretch]) * pace[stretch] + seconds
        stretch = np.maximum(0, np.searchsorted(covered, reading, "right") - 1)
        return np.asarray(starts[stretch] + (reading - covered[stretch]) / pace[stretch]).round(3)

    def least_seconds(self, seconds: Seconds) -> Seconds:
        """What the drive takes at the best time of day."""
        if self.least_factor == 1:
            return seconds
        saved = seconds + -seconds * TICKS // max(self.clock.speeds)
        return seconds - saved * (seconds < NO_ROAD)

    def longest_between(self, first: int, last: int, seconds: int) -> int:
        """The most that the drive takes, if it is to end from `first` to `last`."""
        starts = self.clock.starts
        changes = starts[bisect_right(starts, self.departure(first, seconds)) :]
        changes = changes[: bisect_right(changes, last)]
        ends = (first, last, *changes, *(self.arrival(change, seconds) for change in changes))
        return max(end - self.departure(end, seconds) for end in ends if first <= end <= last)

    def most_seconds(self, seconds: int) -> int:
        """What it takes at the worst."""
        return seconds if seconds >= NO_ROAD else -(-seconds * TICKS // min(self.clock.speeds))

    def normal_seconds(self, leaves: int, arrives: int) -> float:
        """The normal length of a drive that took from the one time to the other."""
        if not self.periods:
            return arrives - leaves
        return (self._reading(arrives) - self._reading(leaves)) / TICKS

    def normal_length(self, leaves: int, arrives: int) -> int:
        """The same in whole seconds."""
        return round(self.normal_seconds(leaves, arrives))

    def shifted(self, seconds: int) -> Traffic:
        """The same on a clock that shows so much more."""
        return Traffic(
            tuple(Period(p.start + seconds, p.end + seconds, p.factor) for p in self.periods)
        )

    @cached_property
    def least_factor(self) -> float:
        """Of any time, and so at most 1."""
        return min([1.0, *(period.factor for period in self.periods)])

    @cached_property
    def clock(self) -> RoadClock:
        first = self.periods[0].start - 1 if self.periods else 0
        speed_from = {first: TICKS}
        for period in self.periods:
            speed_from[period.start] = ceil(TICKS / Fraction(str(period.factor)))
            speed_from[period.end] = TICKS
        starts, speeds, readings = list(speed_from), list(speed_from.values()), [0]
        for start, end, speed in zip(starts, starts[1:], speeds, strict=False):
            readings.append(readings[-1] + (end - start) * speed)
        return RoadClock(starts, readings, speeds)

    def _reading(self, time: int) -> int:
        starts, readings, speeds = self.clock
        stretch = max(0, bisect_right(starts, time) - 1)
        return readings[stretch] + (int(time) - starts[stretch]) * speeds[stretch]


NO_TRAFFIC = Traffic()
