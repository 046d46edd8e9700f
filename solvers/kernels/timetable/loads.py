"""Cuts an order's run of loads short, extends it, or finds one load of it a new trip."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import load_size
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.insertion import insert_load
from solvers.kernels.timetable.journal import open_order
from solvers.kernels.timetable.order_cost import price, shortfall_cost, window_after
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import detach
from solvers.problem import NO_LIMIT

SHORTCUT = 0.85
"""A trip seldom adds less than this share of a round trip from the nearest plant."""

RESTARTS = 2
"""How often an order that runs into a cold joint is begun again, later or slower."""


@kernel
def cut(search: Search, index: int, keep: int) -> None:
    """Take out all but the first `keep` of the order's free trips."""
    open_order(search, index)
    progress, first = search.progress[index], search.orders[index].first_slot
    while progress.loads > keep:
        progress.loads -= 1
        detach(search, first + progress.loads)


@inlined
def _want(search: Search, index: int, previous: int) -> None:
    """Describe the load that goes after the pour in slot `previous`."""
    order, wanted = search.orders[index], search.wanted
    wanted.order, wanted.volume, wanted.pour_seconds = index, 0, NONE
    wanted.earliest, wanted.latest = window_after(search, order, previous)
    wanted.finish_by, wanted.next_pour, wanted.bridge = order.finish_by, NO_LIMIT, False
    wanted.delay_cost = search.weights.site_wait * order.priority
    wanted.plant = order.locked_plant
    if order.single_plant and order.locks == 0 and previous != NONE:
        wanted.plant = search.trips[previous].plant
    wanted.old_truck, wanted.other_old_truck, wanted.sticky = NONE, NONE, False


@inlined
def _recall_trucks(search: Search, index: int, outstanding: int) -> None:
    """The trucks that, before this move, brought the loads at about this point of the pour."""
    wanted, first = search.wanted, search.orders[index].first_slot
    for slot in range(first + search.old_progress[index].loads - 1, first - 1, -1):
        old = search.old_trips[slot]
        if not search.trips[slot].touched:
            break
        wanted.other_old_truck = wanted.old_truck if old.outstanding > outstanding else NONE
        wanted.old_truck = old.truck
        if old.outstanding >= outstanding:
            break


@kernel
def reinsert(search: Search, slot: int) -> bool:
    """Find a lifted trip another truck, plant or time, leaving the order's other pours alone."""
    trip, wanted = search.trips[slot], search.wanted
    order, loads = search.orders[trip.order], search.progress[trip.order].loads
    _want(search, trip.order, slot - 1 if slot > order.first_slot else NONE)
    wanted.outstanding, wanted.volume, wanted.sequence = (
        trip.outstanding,
        trip.volume,
        trip.sequence,
    )
    wanted.old_truck = trip.truck
    if order.single_plant and loads > 1:
        wanted.plant = trip.plant
    if order.committed:
        wanted.earliest = wanted.latest = trip.pour_start
        wanted.finish_by, wanted.pour_seconds = NO_LIMIT, trip.pour_end - trip.pour_start
    elif slot + 1 < order.first_slot + loads:
        # The site's wait only moves from after this pour to before it.
        wanted.next_pour, wanted.bridge = search.trips[slot + 1].pour_start, True
        wanted.latest = min(wanted.latest, wanted.next_pour)
        wanted.delay_cost *= max(0.0, 0.02 * (fraction(search.rng) - 0.5))
    return insert_load(search, slot)


@inlined
def _may_begin_late(order: Row) -> bool:
    """A promised order may wait past its latest start, until it can be poured in one run."""
    return order.committed and order.locks == 0


@kernel
def append_loads(search: Search, index: int, hold: int, stretch: int, plant: int) -> bool:
    """Add loads until the order is whole or one finds no truck.

    The first is held back by `hold`, and each of the others by `stretch`, as far as they may be.
    """
    order, progress, wanted = search.orders[index], search.progress[index], search.wanted
    previous, outstanding = NONE, order.volume
    lock, last_lock = order.first_lock, order.first_lock + order.locks
    if progress.loads > 0:
        previous = order.first_slot + progress.loads - 1
        last = search.trips[previous]
        outstanding = last.outstanding - last.volume
        lock += last.sequence + 1 - progress.loads
    sticky_from = progress.loads + search.weights.fresh_loads
    hold = max(hold, stretch) if progress.loads > 0 else hold
    while outstanding > 0:
        if _hopeless(search, order, outstanding):
            return False
        slot = order.first_slot + progress.loads
        _want(search, index, previous)
        wanted.outstanding = outstanding
        _recall_trucks(search, index, outstanding)
        wanted.sticky = progress.loads >= sticky_from and wanted.old_truck != NONE
        wanted.sequence = progress.loads + lock - order.first_lock
        if previous == NONE and _may_begin_late(order):
            wanted.latest = max(wanted.latest, wanted.earliest + hold)
        wanted.earliest = max(wanted.earliest, min(wanted.earliest + hold, wanted.latest))
        if wanted.plant == NONE:
            wanted.plant = plant
        if lock < last_lock:
            wanted.next_pour = search.trips[lock].pour_start
        must_finish = outstanding > order.may_lack and lock == last_lock
        if insert_load(search, slot) or (must_finish and _force(search, slot)):
            waited = search.trips[slot].pour_start - window_after(search, order, previous)[0]
            if order.locks == 0:
                waiting = search.day.site_wait * order.priority * waited
                progress.cost += waiting
                search.tally.delta += waiting
            previous, hold = slot, stretch
            outstanding -= search.trips[slot].volume
            progress.loads += 1
        elif lock < last_lock:
            previous, lock = lock, lock + 1
        else:
            return False
    return True


@inlined
def least_cost(search: Search, order: Row, volume: int) -> float:
    """About the least that carrying this much of the order adds, or leaving it out."""
    day = search.day
    size = load_size(order, day.largest_capacity, NO_LIMIT)
    carrying = SHORTCUT * day.travel * order.round_trip * ((volume + size - 1) // size)
    return min(carrying, shortfall_cost(search, order, volume))


@inlined
def _hopeless(search: Search, order: Row, outstanding: int) -> bool:
    """Whether the move is sure to be undone. A broken tour's cost says nothing."""
    tally = search.tally
    least = tally.delta + tally.owed + least_cost(search, order, outstanding)
    tally.given_up |= tally.broken == 0 and least > tally.threshold + tally.loss_threshold
    return tally.given_up


@inlined
def _force(search: Search, slot: int) -> bool:
    """A committed order gets its next load as soon as can be, past its time limits.

    Only one that has begun may have a cold joint.
    """
    wanted = search.wanted
    wanted.finish_by = NO_LIMIT
    if insert_load(search, slot):
        return True
    if wanted.sequence > 0 and search.orders[wanted.order].locks == 0:
        return False
    wanted.latest = NO_LIMIT
    wanted.delay_cost += 10 * search.day.scale
    return insert_load(search, slot)


@inlined
def lateness(search: Search, index: int) -> int:
    """How long past its deadline the load that just failed could have been poured."""
    order, wanted = search.orders[index], search.wanted
    slot, deadline = order.first_slot + search.progress[index].loads, wanted.latest
    wanted.latest = NO_LIMIT
    if not insert_load(search, slot):
        return NO_LIMIT
    detach(search, slot)
    return search.trips[slot].pour_start - deadline


@inlined
def _later_or_slower(search: Search, index: int, stretch: int) -> tuple[int, int]:
    """A hold and a stretch for the next try at an order that has failed. A hold of NONE: give up.

    Either the trucks are busy elsewhere, or they need longer gaps to come round again.
    """
    order, loads = search.orders[index], search.progress[index].loads
    hold = search.trips[order.first_slot].pour_start - order.start
    late = max(60, lateness(search, index))
    can_begin_later = order.start + hold + late <= order.latest_start or _may_begin_late(order)
    if late == NO_LIMIT or (loads == 1 and not can_begin_later):
        return NONE, 0
    if loads == 1 or (can_begin_later and chance(search.rng, 0.5)):
        return hold + late, stretch
    return hold, stretch + 1 + (late - 1) // (1 + below(search.rng, loads - 1))


@kernel
def extend(search: Search, index: int, hold: int) -> None:
    """Serve the rest of the order if that can be done, and price it."""
    order, progress = search.orders[index], search.progress[index]
    open_order(search, index)
    progress.pending = False
    plant, may_stop_short = NONE, order.allow_partial or order.locks > 0
    if order.single_plant and order.suppliers > 1 and chance(search.rng, 0.3):
        plant = search.supplies[index, below(search.rng, order.suppliers)].plant
    before, kept = search.tally.delta, progress.loads
    stretch = search.weights.stretch
    whole = order.suppliers > 0 and append_loads(search, index, hold, stretch, plant)
    for _ in range(RESTARTS if search.weights.thorough else 0):
        if (
            whole
            or search.tally.given_up
            or progress.loads == 0
            or (may_stop_short and chance(search.rng, 0.7))
        ):
            break
        hold, stretch = _later_or_slower(search, index, stretch)
        if hold == NONE:
            break
        cut(search, index, 0)
        whole, kept = append_loads(search, index, hold, stretch, plant), NONE
    if search.tally.given_up:
        return
    if not (whole or may_stop_short):
        cut(search, index, 0)
    price(search, index)
    if kept == 0 and _not_worth_serving(search, order, search.tally.delta - before):
        cut(search, index, 0)
        price(search, index)


@inlined
def _not_worth_serving(search: Search, order: Row, cost: float) -> bool:
    """Half the time it is served all the same, since other orders may come to share its trucks."""
    return cost > shortfall_cost(search, order, order.volume) and chance(search.rng, 0.5)
