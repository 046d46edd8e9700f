"""When a truck or a pump can make a drive. These are the compiled forms of their methods."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import Row
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.traffic import drive_end, drive_start
from solvers.problem import NO_ROAD


@inlined
def driven(seconds: int) -> int:
    """A drive on no road takes no time. It is counted as broken elsewhere."""
    return seconds if seconds < NO_ROAD else 0


@inlined
def is_down(search: Search, vehicle: Row, start: int, end: int) -> bool:
    for index in range(vehicle.first_window, vehicle.first_window + vehicle.windows):
        if start < search.windows[index].end and end > search.windows[index].start:
            return True
    return False


@inlined
def first_departure(search: Search, vehicle: Row, leaves: int, drive: int) -> int:
    if drive > 0:
        for index in range(vehicle.first_window, vehicle.first_window + vehicle.windows):
            window = search.windows[index]
            if leaves < window.end and drive_end(search, leaves, drive) > window.start:
                leaves = window.end
    return leaves


@inlined
def departure_for(search: Search, vehicle: Row, arrives: int, drive: int, free_from: int) -> int:
    """Just in time, or else before the downtime that is in the way, if it is free then."""
    in_time = drive_start(search, arrives, drive)
    if vehicle.windows == 0 or drive == 0:
        return in_time
    leaves = _last_departure(search, vehicle.first_window, vehicle.windows, in_time, drive)
    return leaves if leaves >= free_from else in_time


@kernel
def _last_departure(search: Search, first: int, windows: int, leaves: int, drive: int) -> int:
    for index in range(first + windows - 1, first - 1, -1):
        window = search.windows[index]
        if leaves < window.end and drive_end(search, leaves, drive) > window.start:
            leaves = drive_start(search, window.start, drive)
    return leaves
