"""When a drive ends, and when it must begin. This is the compiled form of `solvers.traffic`.

`drive` is always a drive's normal length. A day with no traffic pays for one test of a flag.
"""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import Row
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_LIMIT, NO_ROAD
from solvers.traffic import TICKS


@inlined
def drive_end(search: Search, leaves: int, drive: int) -> int:
    return _drive_end(search, leaves, drive) if search.day.traffic and drive else leaves + drive


@inlined
def drive_start(search: Search, arrives: int, drive: int) -> int:
    """The latest from which it ends by `arrives`."""
    slowed = search.day.traffic and drive
    return _drive_start(search, arrives, drive) if slowed else arrives - drive


@inlined
def slowing_at(search: Search, leaves: int) -> float:
    """A guess at how many times its least a drive takes that begins then."""
    return _cell_at(search, leaves).slowing if search.day.traffic else 1.0


@inlined
def _cell_at(search: Search, time: int) -> Row:
    day = search.day
    return search.cells[min(max((time >> day.cell_bits) - day.first_cell, 0), day.last_cell)]


@inlined
def _stretch_at(search: Search, time: int) -> int:
    index: int = _cell_at(search, time).stretch
    while search.clock[index + 1].start <= time:
        index += 1
    return index


@inlined
def _reading(search: Search, index: int, time: int) -> int:
    stretch = search.clock[index]
    reading: int = stretch.reading + (time - stretch.start) * stretch.speed
    return reading


@inlined
def _drive_end(search: Search, leaves: int, drive: int) -> int:
    if drive >= NO_ROAD:
        return leaves + drive
    index = _stretch_at(search, leaves)
    reading = _reading(search, index, leaves) + drive * TICKS
    while search.clock[index + 1].reading <= reading:
        index += 1
    stretch = search.clock[index]
    if stretch.speed == TICKS:  # The same sum, but with a shift for the slow division.
        return stretch.start - (stretch.reading - reading) // TICKS
    return stretch.start - (stretch.reading - reading) // stretch.speed


@inlined
def _drive_start(search: Search, arrives: int, drive: int) -> int:
    if drive >= NO_ROAD:
        return arrives - drive
    index = _stretch_at(search, arrives)
    reading = _reading(search, index, arrives) - drive * TICKS
    while index > 0 and search.clock[index].reading > reading:
        index -= 1
    stretch = search.clock[index]
    return stretch.start + (reading - stretch.reading) // stretch.speed


@kernel
def first_quick_start(search: Search, leaves: int, drive: int, longest: int) -> int:
    """The first time from `leaves` on at which the drive takes at most `longest`, or NO_LIMIT.

    The road covered in that long changes steadily, until either end of it meets a new stretch.
    """
    while True:
        here, there = _stretch_at(search, leaves), _stretch_at(search, leaves + longest)
        covered = _reading(search, there, leaves + longest) - _reading(search, here, leaves)
        lacking = drive * TICKS - covered
        if lacking <= 0:
            return leaves
        steady_until = min(search.clock[here + 1].start, search.clock[there + 1].start - longest)
        gain = search.clock[there].speed - search.clock[here].speed
        if gain > 0:
            steady_until = min(steady_until, leaves - -lacking // gain)
        if steady_until >= NO_LIMIT:
            return NO_LIMIT
        leaves = steady_until
