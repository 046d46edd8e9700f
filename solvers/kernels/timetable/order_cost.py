"""What the run of pours at one site costs."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.joints import joint_after
from solvers.kernels.timetable.pumps import place_pump
from solvers.kernels.timetable.tables import Search
from solvers.problem import TENTATIVE_WAIT

SHORTFALL_SECONDS = 24 * 3600
"""Leaving a committed order short, and each unit that it lacks, is as bad as being this overdue."""


@inlined
def wait_weight(order: Row, is_plus: bool) -> float:
    weight: float = order.wait_weight * (TENTATIVE_WAIT if is_plus and not order.will_call else 1.0)
    return weight


@inlined
def shortfall_cost(search: Search, order: Row, missing: int) -> float:
    if missing == 0:
        return 0.0
    day, firm = search.day, missing - order.plus
    cost: float = order.priority * day.unserved_volume * min(missing, order.plus)
    if firm > 0:
        cost += (
            order.priority * order.firm_weight * (day.unserved_order + day.unserved_volume * firm)
        )
    if firm > order.may_lack:
        cost += day.overdue * SHORTFALL_SECONDS * (1 + (firm - order.may_lack) / 1000)
    return cost


@kernel
def price(search: Search, index: int) -> None:
    """Work out the order's cost, and charge the move with the difference."""
    order, progress, day = search.orders[index], search.progress[index], search.day
    slot, last_slot = order.first_slot, order.first_slot + progress.loads
    lock, last_lock = order.first_lock, order.first_lock + order.locks
    missing, poured, previous = order.volume, 0, NONE
    waited, thin, overdue = 0.0, 0, 0
    while slot < last_slot or lock < last_lock:
        due, joint = joint_after(search, order, previous)
        if lock == last_lock or (
            slot < last_slot and search.trips[slot].pour_start < search.trips[lock].pour_start
        ):
            previous, slot = slot, slot + 1
            missing -= search.trips[previous].volume
        else:
            previous, lock = lock, lock + 1
        begins = search.trips[previous].pour_start
        waited += wait_weight(order, poured >= order.ordered) * max(0, begins - due)
        thin += max(0, begins + day.safety - joint)
        overdue += max(0, begins - joint) + (
            max(0, begins - order.latest_start) if poured == 0 else 0
        )
        poured += search.trips[previous].volume
    if previous != NONE:
        overdue += max(0, search.trips[previous].pour_end - order.finish_by)
    dropped = max(0, order.baseline_trips - progress.loads - order.locks)
    short = shortfall_cost(search, order, missing)
    cost = short + day.site_wait * waited + day.thin_margin * thin
    cost += day.overdue * overdue + day.change * dropped
    if order.stop != NONE:
        place_pump(search, order.stop)

    tally = search.tally
    tally.delta += cost - progress.cost
    tally.lost += short - shortfall_cost(search, order, progress.missing)
    if order.suppliers > 0:
        tally.short_orders += (1 if missing > 0 else 0) - (1 if progress.missing > 0 else 0)
    progress.cost, progress.missing = cost, missing
