"""Puts trips into trucks' tours and takes them out, keeping the cost and the indexes right."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.bays import book, unbook
from solvers.kernels.timetable.tables import TICK_BITS, Search
from solvers.problem import NO_ROAD

MISSING_ROAD_SECONDS = 24 * 3600
"""What a missing road is charged as, while a move is half made."""


@inlined
def drive_between(search: Search, before: Row, after: Row) -> int:
    """Seconds driven empty from one slot of a tour to the next."""
    if before.order == NONE and after.order == NONE:
        return 0
    return search.drives[before.exit, before.plant if after.plant == NONE else after.plant]


@inlined
def arrival(search: Search, truck: Row, before: Row, drive: int) -> int:
    """The soonest that the truck ends this drive from `before`.

    It leaves a site at once. At a depot it waits until the drive misses its downtime.
    """
    leaves = before.free_at
    if truck.windows > 0 and before.exit < search.orders[0].place and drive > 0:
        for index in range(truck.first_window, truck.first_window + truck.windows):
            window = search.windows[index]
            if leaves < window.end and leaves + drive > window.start:
                leaves = window.end
    return leaves + drive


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


@inlined
def changes_of(search: Search, order: Row, sequence: int, truck: int, plant: int, pour: int) -> int:
    if sequence >= order.baseline_trips:
        return 0
    former = search.baseline[order.first_baseline + sequence]
    moved = former.plant != plant or former.pour_start != pour
    return (1 if former.truck != truck else 0) + (1 if moved else 0)


@kernel
def _charge(search: Search, trip: Row, sign: int) -> None:
    """Add (1) or take away (-1) all that the trip adds to its tour."""
    day, order, truck = search.day, search.orders[trip.order], search.trucks[trip.truck]
    before, after = search.trips[trip.previous], search.trips[trip.next]
    cost_in, broken_in = link(search, truck, before, trip)
    cost_out, broken_out = link(search, truck, trip, after)
    cost_past, broken_past = link(search, truck, before, after)
    supply = 0
    while search.supplies[trip.order, supply].plant != trip.plant:
        supply += 1
    loaded = search.supplies[trip.order, supply].drive
    wait = trip.pour_start - order.setup - loaded - trip.load_end
    changes = changes_of(search, order, trip.sequence, trip.truck, trip.plant, trip.pour_start)
    own = day.travel * loaded + day.truck_wait * wait + day.change * changes
    search.tally.delta += sign * (own + cost_in + cost_out - cost_past)
    search.tally.broken += sign * (broken_in + broken_out - broken_past)


@inlined
def tick_after(search: Search, time: int) -> int:
    """The first row of `Search.busy` that samples `time` or later."""
    tick = ((time - 1) >> TICK_BITS) + 1 - search.day.first_tick
    return min(max(tick, 0), search.day.ticks)


@inlined
def _index(search: Search, trip: Row, sign: int) -> None:
    word, bit = trip.truck >> 6, 1 << (trip.truck & 63)
    value = bit if sign > 0 else 0
    back = trip.free_at + (0 if trip.fixed else search.orders[trip.order].homeward)
    for tick in range(tick_after(search, trip.load_start), tick_after(search, back)):
        search.busy[tick, word] = search.busy[tick, word] & ~bit | value
    search.loadings_by_truck[trip.plant, trip.truck] += sign
    if search.loadings_by_truck[trip.plant, trip.truck] == max(sign, 0):
        search.trucks_at_plant[trip.plant, word] = (
            search.trucks_at_plant[trip.plant, word] & ~bit | value
        )
    if search.trips[trip.previous].order == NONE and search.trips[trip.next].order == NONE:
        search.busy[search.day.ticks, word] = search.busy[search.day.ticks, word] & ~bit | value


@kernel
def enter(search: Search, slot: int) -> None:
    """Put the trip into its truck's tour and its plant's bay, at no charge."""
    trip = search.trips[slot]
    previous = search.trucks[trip.truck].head
    following = search.trips[previous].next
    while search.trips[following].order != NONE:
        if search.trips[following].load_start > trip.load_start:
            break
        previous, following = following, search.trips[following].next
    trip.previous, trip.next, trip.attached = previous, following, True
    search.trips[previous].next = search.trips[following].previous = slot
    book(search, slot, trip)
    _index(search, trip, 1)


@kernel
def leave(search: Search, slot: int) -> None:
    trip = search.trips[slot]
    search.trips[trip.previous].next = trip.next
    search.trips[trip.next].previous = trip.previous
    trip.attached = False
    unbook(search, slot, trip)
    _index(search, trip, -1)


@inlined
def touch(search: Search, slot: int) -> None:
    """Note what the slot holds, before a move first changes it."""
    if not search.trips[slot].touched:
        search.old_trips[slot] = search.trips[slot]
        search.trips[slot].touched = True
        search.touched[search.tally.touched] = slot
        search.tally.touched += 1


@kernel
def attach(search: Search, slot: int) -> None:
    enter(search, slot)
    _charge(search, search.trips[slot], 1)


@kernel
def detach(search: Search, slot: int) -> None:
    touch(search, slot)
    if search.trips[slot].attached:
        _charge(search, search.trips[slot], -1)
        leave(search, slot)
