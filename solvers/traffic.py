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
from typing import NamedTuple

from solvers.resources import NO_ROAD

TICKS = 2**30
"""Of the road clock, in a second of normal driving.

Whole ticks make `departure` the exact inverse of `arrival`, here and in compiled code. A few times
`NO_LIMIT` seconds of them still fit in 64 bits.
"""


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

    def normal_seconds(self, leaves: int, arrives: int) -> float:
        """The normal length of a drive that took from the one time to the other."""
        if not self.periods:
            return arrives - leaves
        return (self._reading(arrives) - self._reading(leaves)) / TICKS

    @cached_property
    def least_factor(self) -> float:
        """Of any time, and so at most 1."""
        return min([1.0, *(period.factor for period in self.periods)])

    @cached_property
    def greatest_factor(self) -> float:
        return max([1.0, *(period.factor for period in self.periods)])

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
