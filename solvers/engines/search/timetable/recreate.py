"""Puts back what a move took out: single trips, and the rest of orders."""

from __future__ import annotations

from solvers.engines.search.dice import below, chance, fraction
from solvers.engines.search.records import NONE, Row
from solvers.engines.search.timetable.journal import open_order
from solvers.engines.search.timetable.placing import place
from solvers.engines.search.timetable.pours import price, shortfall_cost, window_after
from solvers.engines.search.timetable.tables import Search
from solvers.engines.search.timetable.tours import detach
from solvers.jit import inlined, kernel
from solvers.problem import NO_LIMIT

RESTARTS = 2
"""How often an order that runs into a cold joint is begun again, later."""


@kernel
def cut(search: Search, index: int, keep: int) -> None:
    """Take out all but the first `keep` of the order's free trips."""
    open_order(search, index)
    progress, first = search.progress[index], search.orders[index].first_slot
    while progress.loads > keep:
        progress.loads -= 1
        detach(search, first + progress.loads)


@inlined
def _want(search: Search, index: int, slot: int, previous: int) -> None:
    """Describe the load that goes in `slot`, after the pour in slot `previous`."""
    order, wanted, trip = search.orders[index], search.wanted, search.trips[slot]
    wanted.order, wanted.volume, wanted.pour_seconds = index, 0, NONE
    wanted.earliest, wanted.latest = window_after(search, order, previous)
    wanted.finish_by, wanted.next_pour, wanted.bridge = order.finish_by, NO_LIMIT, False
    wanted.delay_cost = search.taste.site_wait * order.priority
    wanted.plant = order.locked_plant
    if order.single_plant and order.locks == 0 and previous != NONE:
        wanted.plant = search.trips[previous].plant
    wanted.old_truck = NONE
    if trip.touched and search.old_trips[slot].attached:
        wanted.old_truck = search.old_trips[slot].truck


@kernel
def replace(search: Search, slot: int) -> bool:
    """Find a lifted trip another truck, plant or time, leaving the order's other pours alone."""
    trip, wanted = search.trips[slot], search.wanted
    order, loads = search.orders[trip.order], search.progress[trip.order].loads
    _want(search, trip.order, slot, slot - 1 if slot > order.first_slot else NONE)
    wanted.outstanding, wanted.volume, wanted.sequence = (
        trip.outstanding,
        trip.volume,
        trip.sequence,
    )
    if order.single_plant and loads > 1:
        wanted.plant = trip.plant
    if order.locks > 0:
        wanted.earliest = wanted.latest = trip.pour_start
        wanted.finish_by, wanted.pour_seconds = NO_LIMIT, trip.pour_end - trip.pour_start
    elif slot + 1 < order.first_slot + loads:
        # The site's wait only moves from after this pour to before it.
        wanted.next_pour, wanted.bridge = search.trips[slot + 1].pour_start, True
        wanted.latest = min(wanted.latest, wanted.next_pour)
        wanted.delay_cost = (fraction(search.dice) - 0.5) * 0.02 * wanted.delay_cost
        wanted.delay_cost = max(wanted.delay_cost, 0.0)
    return place(search, slot)


@kernel
def _append(search: Search, index: int, hold: int, plant: int) -> bool:
    """Add loads until the order is whole or one finds no truck. The first waits for `hold`."""
    order, progress, wanted = search.orders[index], search.progress[index], search.wanted
    previous, outstanding = NONE, order.volume
    lock, last_lock = order.first_lock, order.first_lock + order.locks
    if progress.loads > 0:
        previous = order.first_slot + progress.loads - 1
        last = search.trips[previous]
        outstanding = last.outstanding - last.volume
        lock += last.sequence + 1 - progress.loads
    while outstanding > 0:
        slot = order.first_slot + progress.loads
        _want(search, index, slot, previous)
        wanted.outstanding = outstanding
        wanted.sequence = progress.loads + lock - order.first_lock
        wanted.earliest = max(wanted.earliest, min(wanted.earliest + hold, wanted.latest))
        if wanted.plant == NONE:
            wanted.plant = plant
        if lock < last_lock:
            wanted.next_pour = search.trips[lock].pour_start
        if place(search, slot) or (order.locks > 0 and lock == last_lock and _force(search, slot)):
            previous, hold = slot, 0
            outstanding -= search.trips[slot].volume
            progress.loads += 1
        elif lock < last_lock:
            previous, lock = lock, lock + 1
        else:
            return False
    return True


@inlined
def _force(search: Search, slot: int) -> bool:
    """A pour that has begun gets its next load as soon as can be, cold joint or not."""
    wanted = search.wanted
    wanted.finish_by = NO_LIMIT
    if place(search, slot):
        return True
    wanted.latest = NO_LIMIT
    wanted.delay_cost += 10 * search.day.scale
    return place(search, slot)


@inlined
def _lateness(search: Search, index: int) -> int:
    """How long past its deadline the load that just failed could have been poured."""
    order, wanted = search.orders[index], search.wanted
    slot, deadline = order.first_slot + search.progress[index].loads, wanted.latest
    wanted.latest = NO_LIMIT
    if not place(search, slot):
        return NO_LIMIT
    detach(search, slot)
    return max(60, search.trips[slot].pour_start - deadline)  # type: ignore[no-any-return]


@kernel
def extend(search: Search, index: int, hold: int) -> None:
    """Serve the rest of the order if that can be done, and price it."""
    order, progress = search.orders[index], search.progress[index]
    open_order(search, index)
    progress.pending = False
    plant, may_stop_short = NONE, order.allow_partial or order.locks > 0
    if order.single_plant and order.suppliers > 1 and chance(search.dice, 0.3):
        plant = search.supplies[index, below(search.dice, order.suppliers)].plant
    before, kept = search.tally.delta, progress.loads
    whole = order.suppliers > 0 and _append(search, index, hold, plant)
    for _ in range(RESTARTS):
        if whole or progress.loads == 0 or (may_stop_short and chance(search.dice, 0.7)):
            break
        began = search.trips[order.first_slot].pour_start
        hold = began - order.start + _lateness(search, index)
        if order.start + hold > min(order.latest_start, NO_LIMIT // 2):
            break
        cut(search, index, 0)
        whole, kept = _append(search, index, hold, plant), NONE
    if not (whole or may_stop_short):
        cut(search, index, 0)
    price(search, index)
    if kept == 0 and _not_worth_serving(search, order, search.tally.delta - before):
        cut(search, index, 0)
        price(search, index)


@inlined
def _not_worth_serving(search: Search, order: Row, cost: float) -> bool:
    """Half the time it is served all the same, since other orders may come to share its trucks."""
    return cost > shortfall_cost(search, order, order.volume) and chance(search.dice, 0.5)
