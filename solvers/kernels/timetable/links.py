"""What it takes for one trip to follow another on a truck."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.downtime import departure_for, first_departure
from solvers.kernels.timetable.packing_costs import fragment_cost
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.traffic import drive_end
from solvers.problem import NO_ROAD

MISSING_ROAD_SECONDS = 24 * 3600
"""What a missing road is charged as, while a move is half made."""


@inlined
def at_depot(search: Search, trip: Row) -> bool:
    """Whether the truck drives on from a depot: the slot is a head, or a trip that has returned."""
    return trip.exit < search.orders[0].place


@inlined
def drive_between(search: Search, before: Row, after: Row) -> int:
    """The normal seconds of the empty drive from one slot of a tour to the next."""
    if before.order == NONE and after.order == NONE:
        return 0
    if after.plant == NONE:
        return 0 if at_depot(search, before) else search.drives[before.exit, before.plant]
    return search.drives[before.exit, after.plant]


@inlined
def least_onward(search: Search, order: Row, after: Row) -> int:
    """From the order's site to the next slot of a tour."""
    return order.homeward if after.plant == NONE else search.least_drives[order.place, after.plant]


@inlined
def sets_out(search: Search, truck: Row, before: Row, drive: int, load: int, locked: bool) -> int:
    """When a truck that is at a depot after `before` leaves it, for a loading at that time."""
    free_from = before.free_at
    if locked:
        free_from = truck.ready_from if before.order == NONE else before.leaves + search.day.buffer
    return departure_for(search, truck, load, drive, free_from)


@kernel
def seconds_to_load(
    search: Search, truck: Row, before: Row, drive: int, load: int, locked: bool
) -> int:
    """What that drive takes."""
    leaves = sets_out(search, truck, before, drive, load, locked)
    return drive_end(search, leaves, drive) - leaves


@inlined
def heads_home(search: Search, truck: Row, last: Row, drive: int) -> int:
    """When a truck that is at a depot after its last trip leaves it."""
    return first_departure(search, truck, max(last.leaves, search.day.now), drive)


@inlined
def arrival(search: Search, truck: Row, before: Row, drive: int) -> int:
    """The soonest that the truck can load after this drive from `before`.

    It leaves a site at once. At a depot it waits until the drive misses its downtime.
    """
    if at_depot(search, before):
        return drive_end(search, first_departure(search, truck, before.free_at, drive), drive)
    return drive_end(search, before.leaves, drive) + search.day.buffer


@inlined
def return_meets_downtime(search: Search, truck: Row, before: Row, drive: int) -> bool:
    """Whether a trip, with this drive back, runs into its truck's downtime where it need not."""
    if truck.windows == 0 or before.order == NONE:
        return False
    order = search.orders[before.order]
    if before.exit != order.place:
        return False
    leaves, back = before.leaves, drive_end(search, before.leaves, drive)
    for index in range(truck.first_window, truck.first_window + truck.windows):
        window = search.windows[index]
        overlaps = before.load_start < window.end and back > window.start
        if overlaps and not (before.fixed and window.start < leaves):
            return True
    return False


@inlined
def link(search: Search, truck: Row, before: Row, after: Row) -> tuple[float, int]:
    """What it costs for `after` to follow `before` on the truck, and 1 if it cannot."""
    drive = drive_between(search, before, after)
    seconds, fails = drive, before.free_at + drive > after.load_start
    if drive >= NO_ROAD:
        seconds, fails = MISSING_ROAD_SECONDS, True
    elif search.day.traffic or truck.windows > 0:
        seconds, fails = _timed_link(search, truck, before, after, drive)
    cost = search.day.travel * seconds
    if before.order == NONE and after.order != NONE:
        cost += truck.fixed_cost
    if search.day.packing and after.order != NONE:
        cost += fragment_cost(search, after.load_start - before.free_at - seconds)
    return cost, 1 if fails and not (before.fixed and after.fixed) else 0


@kernel
def _timed_link(
    search: Search, truck: Row, before: Row, after: Row, drive: int
) -> tuple[int, bool]:
    """What the drive takes at the time when it is made, and whether it is late or in downtime."""
    if not at_depot(search, before):
        seconds = drive_end(search, before.leaves, drive) - before.leaves
        late = before.free_at + seconds > after.load_start
        return seconds, late or return_meets_downtime(search, truck, before, drive)
    late = arrival(search, truck, before, drive) > after.load_start
    if after.order != NONE:
        return seconds_to_load(search, truck, before, drive, after.load_start, after.fixed), late
    leaves = heads_home(search, truck, before, drive)
    return drive_end(search, leaves, drive) - leaves, late
