"""What it takes for one trip to follow another on a truck."""

from __future__ import annotations

from solvers.jit import inlined
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.downtime import first_departure
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_ROAD

MISSING_ROAD_SECONDS = 24 * 3600
"""What a missing road is charged as, while a move is half made."""


@inlined
def at_depot(search: Search, trip: Row) -> bool:
    """Whether the truck drives on from a depot: the slot is a head, or a trip that has returned."""
    return trip.exit < search.orders[0].place


@inlined
def drive_between(search: Search, before: Row, after: Row) -> int:
    """Seconds driven empty from one slot of a tour to the next."""
    if before.order == NONE and after.order == NONE:
        return 0
    if after.plant == NONE:
        return 0 if at_depot(search, before) else search.drives[before.exit, before.plant]
    return search.drives[before.exit, after.plant]


@inlined
def arrival(search: Search, truck: Row, before: Row, drive: int) -> int:
    """The soonest that the truck ends this drive from `before`.

    It leaves a site at once. At a depot it waits until the drive misses its downtime.
    """
    if truck.windows > 0 and at_depot(search, before):
        return first_departure(search, truck, before.free_at, drive) + drive
    return before.free_at + drive


@inlined
def return_meets_downtime(search: Search, truck: Row, before: Row, drive: int) -> bool:
    """Whether a trip, with this drive back, runs into its truck's downtime where it need not."""
    if truck.windows == 0 or before.order == NONE:
        return False
    order = search.orders[before.order]
    if before.exit != order.place:
        return False
    leaves = before.free_at - search.day.buffer
    for index in range(truck.first_window, truck.first_window + truck.windows):
        window = search.windows[index]
        overlaps = before.load_start < window.end and leaves + drive > window.start
        if overlaps and not (before.fixed and window.start < leaves):
            return True
    return False


@inlined
def link(search: Search, truck: Row, before: Row, after: Row) -> tuple[float, int]:
    """What it costs for `after` to follow `before` on the truck, and 1 if it cannot."""
    drive = drive_between(search, before, after)
    cost = search.day.travel * (drive if drive < NO_ROAD else MISSING_ROAD_SECONDS)
    if before.order == NONE and after.order != NONE:
        cost += truck.fixed_cost
    if before.fixed and after.fixed:
        return cost, 0
    late = drive >= NO_ROAD or arrival(search, truck, before, drive) > after.load_start
    return cost, 1 if late or return_meets_downtime(search, truck, before, drive) else 0
