"""Where an order's pours begin and end, and when the next of them may come."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import gap_after
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_LIMIT


@kernel
def first_pour(search: Search, index: int) -> int:
    """Its slot, or NONE."""
    order = search.orders[index]
    if search.progress[index].loads == 0:
        return order.first_lock if order.locks > 0 else NONE
    free, locked = order.first_slot, order.first_lock
    if order.locks > 0 and search.trips[locked].pour_start <= search.trips[free].pour_start:
        return locked
    return free


@kernel
def last_pour(search: Search, index: int) -> int:
    order, loads = search.orders[index], search.progress[index].loads
    free, locked = order.first_slot + loads - 1, order.first_lock + order.locks - 1
    if loads == 0:
        return locked if order.locks > 0 else NONE
    if order.locks > 0 and search.trips[locked].pour_start > search.trips[free].pour_start:
        return locked
    return free


@inlined
def outstanding_of(search: Search, index: int) -> int:
    """What the order lacks after the loads that it has now."""
    order, loads = search.orders[index], search.progress[index].loads
    if loads == 0:
        return order.volume
    last = search.trips[order.first_slot + loads - 1]
    return last.outstanding - last.volume


@inlined
def joint_after(search: Search, order: Row, slot: int) -> tuple[int, int]:
    """When the pour after the one in `slot` is due, and when a cold joint would open.

    With NONE it is the order's first, which may go on from its leader's last.
    """
    if slot == NONE and order.leader != NONE:
        slot = last_pour(search, order.leader)
    if slot == NONE:
        return order.start, NO_LIMIT
    trip = search.trips[slot]
    least, most = gap_after(search.orders[trip.order], trip.pour_end - trip.pour_start)
    return max(trip.pour_start + least, order.start), trip.pour_start + most


@inlined
def window_after(search: Search, order: Row, slot: int) -> tuple[int, int]:
    """When that pour may begin."""
    due, joint = joint_after(search, order, slot)
    return due, min(joint, order.latest_start) if slot == NONE else joint


@inlined
def may_have_loads(search: Search, order: Row) -> bool:
    """One that has not begun waits for its leader to be whole."""
    if order.leader == NONE or order.locks > 0:
        return order.suppliers > 0
    whole = outstanding_of(search, order.leader) <= search.orders[order.leader].plus
    return order.suppliers > 0 and whole
