"""Puts trips into trucks' tours and takes them out, keeping the cost and the indexes right."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.bays import book, unbook
from solvers.kernels.timetable.links import link
from solvers.kernels.timetable.packing_costs import truck_time_cost
from solvers.kernels.timetable.shifts import shift_of
from solvers.kernels.timetable.tables import TICK_BITS, Search
from solvers.kernels.timetable.traffic import drive_end


@inlined
def change_cost(
    search: Search, order: Row, sequence: int, truck: int, plant: int, pour: int
) -> float:
    if sequence >= order.baseline_trips:
        return 0.0
    former = search.baseline[order.first_baseline + sequence]
    moved = former.plant != plant or former.pour_start != pour
    cost: float = former.reassignment if former.truck != truck else 0.0
    return cost + search.day.change if moved else cost


@inlined
def thin_age(search: Search, order: Row, age: int) -> float:
    """What it costs for a load to be this near its age limit."""
    cost: float = search.day.thin_margin * max(0, age + search.day.safety - order.max_age)
    return cost


@kernel
def _charge(search: Search, trip: Row, sign: int) -> None:
    """Add (1) or take away (-1) all that the trip adds to its tour, but for pay."""
    day, order, truck = search.day, search.orders[trip.order], search.trucks[trip.truck]
    before, after = search.trips[trip.previous], search.trips[trip.next]
    cost_in, broken_in = link(search, truck, before, trip)
    cost_out, broken_out = link(search, truck, trip, after)
    cost_past, broken_past = link(search, truck, before, after)
    position = 0
    while search.supplies[trip.order, position].plant != trip.plant:
        position += 1
    supply = search.supplies[trip.order, position]
    departs = trip.load_end + search.plants[trip.plant].prepare
    arrives = drive_end(search, departs, supply.drive)
    wait = trip.pour_start - order.setup - arrives
    changes = change_cost(search, order, trip.sequence, trip.truck, trip.plant, trip.pour_start)
    cost = day.travel * (arrives - departs) + day.truck_wait * wait + changes
    cost += supply.cost * trip.volume + thin_age(search, order, trip.pour_end - trip.load_start)
    cost += cost_in + cost_out - cost_past
    if day.packing:
        cost += truck_time_cost(search, trip)
    search.tally.delta += sign * cost
    search.tally.broken += sign * (broken_in + broken_out - broken_past)


@inlined
def _charge_shift(search: Search, truck: int, sign: int) -> None:
    if search.trucks[truck].has_rules:
        shift = shift_of(search, truck)
        if not shift.noted:
            search.old_shifts[truck] = shift
            search.noted[search.tally.noted], shift.noted = truck, True
            search.tally.noted += 1
        search.tally.delta += sign * shift.pay
        search.tally.broken += sign * shift.broken


@inlined
def tick_after(search: Search, time: int) -> int:
    """The first row of `Search.busy` that samples `time` or later."""
    tick = ((time - 1) >> TICK_BITS) + 1 - search.day.first_tick
    return min(max(tick, 0), search.day.ticks)


@inlined
def _index(search: Search, trip: Row, sign: int) -> None:
    word, bit = trip.truck >> 6, 1 << (trip.truck & 63)
    search.shifts[trip.truck].known = False
    search.tally.hired += sign if trip.truck >= search.day.own_trucks else 0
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
    trip = search.trips[slot]
    _charge_shift(search, trip.truck, -1)
    enter(search, slot)
    _charge(search, trip, 1)
    _charge_shift(search, trip.truck, 1)


@kernel
def detach(search: Search, slot: int) -> None:
    touch(search, slot)
    trip = search.trips[slot]
    if trip.attached:
        _charge_shift(search, trip.truck, -1)
        _charge(search, trip, -1)
        leave(search, slot)
        _charge_shift(search, trip.truck, 1)
