"""Related removal: chooses a few trips and orders that compete, and takes them out."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.bays import bookings_before
from solvers.kernels.timetable.joints import window_after
from solvers.kernels.timetable.removal import (
    MAX_TASKS,
    add_task,
    reopen,
    take,
    take_end,
    take_string,
    take_tour,
)
from solvers.kernels.timetable.respacing import respace
from solvers.kernels.timetable.resplit import resplit
from solvers.kernels.timetable.tables import Search

RELATED_PLANTS, RELATED_SECONDS = 3, 2400
"""Trips compete for trucks if they load at one of an order's nearest plants, about this close."""

LONGEST_CUT, ANY_CUT_CHANCE = 8, 0.2
"""Most moves cut only a few loads off an order, since each must be inserted again."""

TOUR_CHANCE = 0.05
"""How often a truck is emptied, which may save it."""

ENDS_CHANCE, ENDS_SECONDS = 0.25, 1800
"""Where drivers are paid: how often a few shifts lose their ends, from about this near a time."""

RESPLIT_CHANCE = 0.6
"""How often a fitted load is offered another split with the next. Most have none."""

SHORT_ORDER_CHANCE = 0.3
"""How often room is made around an order that is not served whole, where there is one."""

HIRED_TRIP_CHANCE = 0.5
"""How often it is made around a trip on a hired truck, where there is one."""

RIVAL_CHANCE, SHORT_RIVAL_CHANCE = 0.15, 0.6
"""How often a pumped order is put back along with another that has a pump at about its time."""


@kernel
def random_trip(search: Search) -> int:
    """The slot of a trip that may be moved, or NONE if a few draws find none."""
    for _ in range(12 if search.day.draws > 0 else 0):
        at = search.tally.focus + below(search.rng, search.day.focus)
        slot = search.draws[at - search.day.draws if at >= search.day.draws else at]
        if search.day.draws < search.day.order_slots:
            index = search.trips[slot].order
            order, loads = search.orders[index], search.progress[index].loads
            if loads > order.usual_slots:
                slot = order.first_slot + below(search.rng, loads)
        if search.trips[slot].attached:
            return slot
    return NONE


@kernel
def trip_near(search: Search, order: int, time: int, spread: int) -> int:
    """A trip that loads at about `time` at one of the order's plants, or NONE."""
    rng = search.rng
    nearness = fraction(rng) ** 2
    rank = int(nearness * min(search.orders[order].suppliers, RELATED_PLANTS))
    plant = search.supplies[order, rank].plant
    if search.booked[plant] == 0:
        return NONE
    time += below(rng, spread) - below(rng, spread)
    position = bookings_before(search, plant, time) - below(rng, 2)
    return search.bookings[plant, min(max(position, 0), search.booked[plant] - 1)].slot


@inlined
def _hired_trip(search: Search) -> int:
    left = below(search.rng, search.tally.hired)
    for truck in range(search.day.own_trucks, search.day.trucks):
        slot = search.trips[search.trucks[truck].head].next
        while search.trips[slot].order != NONE:
            if left == 0:
                return slot
            slot, left = search.trips[slot].next, left - 1
    return NONE


@inlined
def _short_order(search: Search) -> int:
    for _ in range(16):
        index = below(search.rng, search.day.orders)
        if search.progress[index].missing > 0 and search.orders[index].suppliers > 0:
            return index
    return NONE


@inlined
def _reopen_short_neighbours(search: Search, index: int) -> None:
    wanted = 1 + below(search.rng, 3)
    offset = below(search.rng, search.day.near_orders)
    for position in range(search.day.near_orders):
        other = search.near_orders[index, (position + offset) % search.day.near_orders]
        short = search.progress[other].missing > 0 and search.orders[other].suppliers > 0
        if short and wanted > 0 and search.tally.tasks < MAX_TASKS:
            reopen(search, other, below(search.rng, search.progress[other].loads + 1))
            wanted -= 1


@kernel
def _make_way(search: Search, index: int) -> None:
    """For an order that is short: its leader may have to move, and tentative loads give way."""
    order, rng = search.orders[index], search.rng
    if order.leader != NONE and chance(rng, 0.6):
        first = order.leader if chance(rng, 0.5) else order.first_of_pour
        reopen(search, first, below(rng, search.progress[first].loads + 1) * below(rng, 2))
    if (
        search.day.tentative_worth == 0
        or order.will_call
        or search.progress[index].missing <= order.plus
    ):
        return
    share = fraction(rng)
    for position in range(search.day.near_orders):
        near = search.near_orders[index, position]
        other, keep = search.orders[near], search.progress[near].loads
        while keep > 0 and (
            other.will_call or search.trips[other.first_slot + keep - 1].outstanding <= other.plus
        ):
            keep -= 1
        if keep < search.progress[near].loads and chance(rng, share):
            reopen(search, near, keep)


@kernel
def _reopen_with_rival(search: Search, index: int) -> None:
    own, pump = search.orders[index].stop, below(search.rng, search.day.pumps)
    often = SHORT_RIVAL_CHANCE if search.progress[index].missing > 0 else RIVAL_CHANCE
    if search.stops[own].held or search.suited[own, pump] == 0 or not chance(search.rng, often):
        return
    reopen(search, search.stops[own].order, 0)
    wanted_at = search.orders[index].start + below(search.rng, 4 * 3600) - 2 * 3600
    rival = search.first_stop[pump]
    while rival != NONE and (search.stops[rival].leave < wanted_at or search.stops[rival].held):
        rival = search.stops[rival].next
    if rival != NONE:
        reopen(search, search.stops[rival].order, 0)


@kernel
def ruin(search: Search) -> None:
    """Clear some room around a trip, or around an order that is not served whole."""
    rng, any_cut = search.rng, search.day.order_slots
    bolder = 3 if search.day.fleet_first else 1
    longest_cut = any_cut if chance(rng, bolder * ANY_CUT_CHANCE) else 1 + below(rng, LONGEST_CUT)
    seed, index = random_trip(search), NONE
    if search.tally.hired > 0 and chance(rng, HIRED_TRIP_CHANCE):
        seed = _hired_trip(search)
    elif search.tally.short_orders > 0 and (seed == NONE or chance(rng, SHORT_ORDER_CHANCE)):
        index = _short_order(search)
    if index != NONE:
        time = _time_wanted(search, index)
        longest_cut = any_cut if chance(rng, 0.7) else longest_cut
        reopen(search, index, below(rng, search.progress[index].loads + 1))
        _make_way(search, index)
    elif seed != NONE:
        index, time = search.trips[seed].order, search.trips[seed].load_start
        if search.day.paid_time > 0 and chance(rng, ENDS_CHANCE):
            _take_ends(search, seed)
            return
        if search.orders[index].fitted and chance(rng, RESPLIT_CHANCE) and resplit(search, seed):
            add_task(search, index, seed)
            add_task(search, index, seed + 1)
            longest_cut = 0
        elif chance(rng, bolder * TOUR_CHANCE):
            take_tour(search, search.trips[seed].truck, longest_cut)
        if not respace(search, seed):
            take(search, seed, longest_cut)
        longest_cut = 1 + below(rng, 3) if chance(rng, 0.5) else longest_cut
    else:
        return
    if search.orders[index].stop != NONE:
        _reopen_with_rival(search, index)
    spread = int(RELATED_SECONDS * (0.2 + fraction(rng)))
    for _ in range(below(rng, 3 + below(rng, 2))):
        near = trip_near(search, index, time, spread)
        if not respace(search, near):
            take_string(search, near, longest_cut)
    if search.tally.short_orders > 0:
        _reopen_short_neighbours(search, index)


@inlined
def _time_wanted(search: Search, index: int) -> int:
    """About when one of the order's loads would load."""
    order = search.orders[index]
    duration = order.shortest_stay * order.volume // search.day.usual_capacity
    first = max(window_after(search, order, NONE)[0], search.day.now) - order.shortest_lead
    return first + below(search.rng, min(max(duration, 1800), 4 * 3600))


@kernel
def _take_ends(search: Search, seed: int) -> None:
    """The shifts can then swap their ends, and unlike in an exchange, load at other plants."""
    index, time = search.trips[seed].order, search.trips[seed].load_start
    onward = chance(search.rng, 0.5)
    take_end(search, seed, onward)
    for _ in range(1 + below(search.rng, 2)):
        take_end(search, trip_near(search, index, time, ENDS_SECONDS), onward)
