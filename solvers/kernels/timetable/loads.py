"""Cuts an order's run of loads short, adds loads to it, or finds one load of it a new trip."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import load_size
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import fraction
from solvers.kernels.timetable.insertion import insert_load
from solvers.kernels.timetable.joints import first_pour, joint_after, outstanding_of, window_after
from solvers.kernels.timetable.journal import loss_allowed, open_order
from solvers.kernels.timetable.order_cost import shortfall_cost, wait_weight
from solvers.kernels.timetable.pumps import place_pump
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import detach
from solvers.problem import NO_LIMIT

SHORTCUT = 0.85
"""A trip seldom adds less than this share of a round trip from the nearest plant."""

SMALLEST_PART = 250
"""A load that is cut down to end by a deadline carries at least this."""


@kernel
def cut(search: Search, index: int, keep: int) -> None:
    """Take out all but the first `keep` of the order's free trips, and all of its followers'."""
    stop = NONE
    while index != NONE:
        open_order(search, index)
        order, progress = search.orders[index], search.progress[index]
        while progress.loads > keep:
            progress.loads -= 1
            detach(search, order.first_slot + progress.loads)
        index, keep, stop = order.follower, 0, order.stop
    if stop != NONE:
        place_pump(search, stop)


@inlined
def _want(search: Search, index: int, previous: int, outstanding: int) -> None:
    """Describe the load that goes after the pour in slot `previous`."""
    order, wanted = search.orders[index], search.wanted
    wanted.order, wanted.outstanding = index, outstanding
    wanted.volume, wanted.largest, wanted.pour_seconds = 0, NO_LIMIT, NONE
    wanted.earliest, wanted.joint = joint_after(search, order, previous)
    wanted.latest = min(wanted.joint, order.latest_start) if previous == NONE else wanted.joint
    wanted.finish_by, wanted.next_pour, wanted.bridge = order.finish_by, NO_LIMIT, False
    wanted.delay_cost = search.weights.site_wait * wait_weight(order, outstanding <= order.plus)
    was_short = search.progress[index].missing > order.plus
    wanted.keeps_margin = search.day.safety > 0 and not (was_short and search.weights.takes_risks)
    wanted.plant = order.locked_plant
    if order.single_plant and order.locks == 0 and previous != NONE:
        wanted.plant = search.trips[previous].plant
    wanted.old_truck, wanted.other_old_truck, wanted.sticky = NONE, NONE, False


@inlined
def _followers_start(search: Search, order: Row) -> int:
    slot = NONE if order.follower == NONE else first_pour(search, order.follower)
    return NO_LIMIT if slot == NONE else search.trips[slot].pour_start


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
    _want(search, trip.order, slot - 1 if slot > order.first_slot else NONE, trip.outstanding)
    wanted.volume, wanted.sequence, wanted.old_truck = trip.volume, trip.sequence, trip.truck
    if order.single_plant and loads > 1:
        wanted.plant = trip.plant
    if order.committed:
        wanted.earliest = wanted.latest = trip.pour_start
        wanted.finish_by, wanted.pour_seconds = NO_LIMIT, trip.pour_end - trip.pour_start
        wanted.joint = NO_LIMIT
        return insert_load(search, slot)
    if slot == order.first_slot and order.stop != NONE:
        wanted.earliest = max(wanted.earliest, trip.pour_start)
    is_last = slot + 1 == order.first_slot + loads
    following = _followers_start(search, order) if is_last else search.trips[slot + 1].pour_start
    if following != NO_LIMIT:
        # The site's wait only moves from after this pour to before it.
        wanted.next_pour, wanted.bridge = following, True
        wanted.latest = min(wanted.latest, wanted.next_pour)
        wanted.delay_cost *= max(0.0, 0.02 * (fraction(search.rng) - 0.5))
    return insert_load(search, slot)


@inlined
def latest_begin(search: Search, order: Row) -> int:
    """A promised order may wait past its latest start, until it can be poured in one run.

    Only a pour that has begun may have a cold joint, between two orders too.
    """
    if not order.committed or order.locks > 0:
        return window_after(search, order, NONE)[1]
    if order.leader != NONE and search.orders[order.leader].locks > 0:
        return NO_LIMIT
    return joint_after(search, order, NONE)[1]


@kernel
def append_loads(search: Search, index: int, hold: int, stretch: int, plant: int) -> bool:
    """Add loads until the order has all or one finds no truck. True if its firm volume is whole.

    The first is held back by `hold`, and each of the others by `stretch`, as far as they may be.
    """
    order, progress, wanted = search.orders[index], search.progress[index], search.wanted
    previous, outstanding = NONE, outstanding_of(search, index)
    lock, last_lock = order.first_lock, order.first_lock + order.locks
    if progress.loads > 0:
        previous = order.first_slot + progress.loads - 1
        lock += search.trips[previous].sequence + 1 - progress.loads
    sticky_from = progress.loads + search.weights.fresh_loads
    hold = max(hold, stretch) if progress.loads > 0 else hold
    while outstanding > (0 if search.weights.with_plus else order.plus):
        if _hopeless(search, order, outstanding):
            return False
        slot = order.first_slot + progress.loads
        _want(search, index, previous, outstanding)
        _recall_trucks(search, index, outstanding)
        wanted.sticky = progress.loads >= sticky_from and wanted.old_truck != NONE
        wanted.sequence = progress.loads + lock - order.first_lock
        due = wanted.earliest
        _hold_back(search, order, previous, hold)
        if wanted.plant == NONE:
            wanted.plant = plant
        is_last = lock == last_lock
        wanted.next_pour = (
            _followers_start(search, order) if is_last else search.trips[lock].pour_start
        )
        if progress.loads < order.slots and _place(search, slot, is_last):
            if order.locks == 0:
                weight = search.day.site_wait * wait_weight(order, outstanding <= order.plus)
                waiting = weight * (search.trips[slot].pour_start - due)
                progress.cost += waiting
                search.tally.delta += waiting
            previous, hold = slot, stretch
            outstanding -= search.trips[slot].volume
            progress.loads += 1
        elif lock < last_lock:
            previous, lock = lock, lock + 1
        else:
            return outstanding <= order.plus
    return True


@inlined
def _hold_back(search: Search, order: Row, previous: int, hold: int) -> None:
    """By `hold` as far as the wanted load may be, and for as long as its pump needs."""
    wanted = search.wanted
    held = max(wanted.earliest + hold, wanted.pump_from)
    if previous == NONE and order.committed:
        wanted.latest = max(wanted.latest, min(held, latest_begin(search, order)))
    wanted.earliest = max(wanted.earliest, min(held, wanted.latest), wanted.pump_from)
    wanted.finish_by = min(wanted.finish_by, wanted.pump_until)


@inlined
def _place(search: Search, slot: int, after_locks: bool) -> bool:
    wanted, order = search.wanted, search.orders[search.wanted.order]
    if insert_load(search, slot):
        return True
    if wanted.outstanding - order.plus > order.may_lack:
        return after_locks and _force(search, slot)
    may_be_part = order.allow_partial or wanted.outstanding <= order.plus
    paced_by_rate = order.unload == NONE and order.rate > 0
    ends = wanted.finish_by < NO_LIMIT
    return may_be_part and order.fitted and paced_by_rate and ends and _squeeze(search, slot)


@kernel
def _squeeze(search: Search, slot: int) -> bool:
    """As much as can be poured by the deadline, from when the smallest load could begin."""
    wanted, order = search.wanted, search.orders[search.wanted.order]
    smallest = wanted.largest = max(SMALLEST_PART, search.day.min_load)
    placed = insert_load(search, slot)
    if placed:
        detach(search, slot)
        seconds = wanted.finish_by - search.trips[slot].pour_start
        wanted.largest = min(seconds * order.rate // 3600, order.largest_load)
        # A larger load may take longer to batch.
        placed = insert_load(search, slot)
        while not placed and wanted.largest > smallest:
            wanted.largest = max(smallest, wanted.largest * 3 // 4)
            placed = insert_load(search, slot)
    wanted.largest = NO_LIMIT
    return placed


@inlined
def least_cost(search: Search, order: Row, volume: int) -> float:
    """About the least that carrying this much of the order adds, or leaving it out."""
    day = search.day
    size = load_size(order, day.largest_capacity, NO_LIMIT)
    carrying = SHORTCUT * day.travel * order.round_trip * ((volume + size - 1) // size)
    carrying += order.least_plant_cost * volume
    return min(carrying, shortfall_cost(search, order, volume))


@inlined
def _hopeless(search: Search, order: Row, outstanding: int) -> bool:
    """Whether the move is sure to be undone. A broken tour's cost says nothing."""
    tally = search.tally
    least = tally.delta + tally.owed + least_cost(search, order, outstanding)
    tally.given_up |= tally.broken == 0 and least > tally.threshold + loss_allowed(search)
    return tally.given_up


@inlined
def _force(search: Search, slot: int) -> bool:
    """A committed order gets its next load as soon as can be, past its time limits.

    Only one that has begun may have a cold joint.
    """
    wanted = search.wanted
    wanted.finish_by, wanted.keeps_margin = NO_LIMIT, False
    if insert_load(search, slot):
        return True
    order = search.orders[wanted.order]
    if wanted.sequence > 0 and order.locks == 0:
        return False
    wanted.latest = NO_LIMIT if order.locks > 0 else latest_begin(search, order)
    wanted.delay_cost += 10 * search.day.scale
    return insert_load(search, slot)


@inlined
def lateness(search: Search, index: int) -> int:
    """How long past its deadline the load that just failed could have been poured."""
    order, wanted = search.orders[index], search.wanted
    slot, deadline = order.first_slot + search.progress[index].loads, wanted.latest
    wanted.latest = NO_LIMIT
    if slot == order.first_slot + order.slots or not insert_load(search, slot):
        return NO_LIMIT
    detach(search, slot)
    return search.trips[slot].pour_start - deadline
