"""The run of pours at one site: when the next is due, and what the run costs."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import gap_after
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import Search

SHORTFALL_SECONDS = 24 * 3600
"""Leaving a committed order short, and each unit that it lacks, is as bad as being this overdue."""


@inlined
def window_after(search: Search, order: Row, slot: int) -> tuple[int, int]:
    """When the pour after the one in `slot` may begin; with NONE, the first."""
    if slot == NONE:
        return order.start, order.latest_start
    trip = search.trips[slot]
    least, most = gap_after(order, trip.pour_end - trip.pour_start)
    return max(trip.pour_start + least, order.start), trip.pour_start + most


@inlined
def shortfall_cost(search: Search, order: Row, missing: int) -> float:
    if missing == 0:
        return 0.0
    day = search.day
    cost: float = order.priority * (day.unserved_order + day.unserved_volume * missing)
    if missing > order.may_lack:
        cost += day.overdue * SHORTFALL_SECONDS * (1 + (missing - order.may_lack) / 1000)
    return cost


@kernel
def price(search: Search, index: int) -> None:
    """Work out the order's cost, and charge the move with the difference."""
    order, progress, day = search.orders[index], search.progress[index], search.day
    slot, last_slot = order.first_slot, order.first_slot + progress.loads
    lock, last_lock = order.first_lock, order.first_lock + order.locks
    missing, waited, overdue, previous = order.volume, 0, 0, NONE
    while slot < last_slot or lock < last_lock:
        due, deadline = window_after(search, order, previous)
        if lock == last_lock or (
            slot < last_slot and search.trips[slot].pour_start < search.trips[lock].pour_start
        ):
            previous, slot = slot, slot + 1
            missing -= search.trips[previous].volume
        else:
            previous, lock = lock, lock + 1
        waited += max(0, search.trips[previous].pour_start - due)
        overdue += max(0, search.trips[previous].pour_start - deadline)
    if previous != NONE:
        overdue += max(0, search.trips[previous].pour_end - order.finish_by)
    dropped = max(0, order.baseline_trips - progress.loads - order.locks)
    short = shortfall_cost(search, order, missing)
    cost = short + day.site_wait * order.priority * waited
    cost += day.overdue * overdue + day.change * dropped

    tally = search.tally
    tally.delta += cost - progress.cost
    tally.lost += short - shortfall_cost(search, order, progress.missing)
    if order.suppliers > 0:
        tally.short_orders += (1 if missing > 0 else 0) - (1 if progress.missing > 0 else 0)
    progress.cost, progress.missing = cost, missing
