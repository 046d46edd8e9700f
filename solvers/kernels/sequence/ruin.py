"""Takes out a few orders that pour at about one time, and lets like trucks trade their days."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.sequence.tables import Search
from solvers.kernels.sequence.tours import drop_order, head_of, join, last_before

FEW_ORDERS, MANY_ORDERS, MANY_CHANCE = 5, 14, 0.06
"""A move takes out up to a few orders, and now and then up to many."""

CLIMBER_CHANCE = 0.2
"""How often the move is made around the order that is gaining a foothold."""


@inlined
def _take(search: Search, slot: int) -> None:
    index, tally = search.pours[slot].place, search.tally
    if index < search.day.orders and search.loads[index] > 0:
        first = search.orders[index].first_slot
        tally.hole_start = min(tally.hole_start, search.pours[first].earliest)
        tally.hole_end = max(tally.hole_end, search.pours[first + search.loads[index] - 1].latest)
        drop_order(search, index)


@kernel
def ruin(search: Search) -> int:
    """Returns the order that was left out and for which it has made room, or NONE."""
    dice, day, tally = search.dice, search.day, search.tally
    seed = tally.climber if chance(dice, CLIMBER_CHANCE) else below(dice, day.orders)
    order, loads = search.orders[seed], search.loads[seed]
    time = order.start + below(dice, min(order.finish_by - order.start, 8 * day.trip_seconds) + 1)
    tally.hole_start = tally.hole_end = time
    if loads > 0:
        slot = order.first_slot + below(dice, loads)
        tally.hole_start = tally.hole_end = time = search.pours[slot].earliest
        _take(search, slot)
    spread = int(day.trip_seconds * fraction(dice)) + 1
    most = MANY_ORDERS if chance(dice, MANY_CHANCE) else FEW_ORDERS
    for _ in range(below(dice, most) + (loads == 0)):
        head = head_of(search, below(dice, day.trucks))
        slot = last_before(search, head, time + below(dice, spread) - below(dice, spread))
        _take(search, search.pours[slot].next if chance(dice, 0.5) else slot)
    for _ in range(1 + below(dice, day.trucks // 2 + 1) if chance(dice, 0.5) else 0):
        _trade(search, time + below(dice, spread) - below(dice, spread))
    return NONE if loads > 0 else seed


@kernel
def _trade(search: Search, time: int) -> None:
    """Two trucks of a kind exchange their days from `time` on, for a while or for good.

    Trades that lengthen the links use up the slack that orders need, so they are taken back.
    """
    dice, day, truck = search.dice, search.day, below(search.dice, search.day.trucks)
    kind = search.kinds[search.pours[head_of(search, truck)].kind]
    if kind.trucks < 2:
        return
    other = kind.first_truck + below(dice, kind.trucks - 1)
    ours = last_before(search, head_of(search, truck), time)
    theirs = last_before(search, head_of(search, other + (other >= truck)), time)
    allowed = search.tally.busy + 0.02 * day.trip_seconds * fraction(dice)
    _swap_rests(search, ours, theirs)
    our_last, their_last, for_a_while = ours, theirs, chance(dice, 0.5)
    if for_a_while:
        time += below(dice, 2 * day.trip_seconds)
        our_last, their_last = last_before(search, ours, time), last_before(search, theirs, time)
        _swap_rests(search, our_last, their_last)
    in_time = _in_time(search, ours) & _in_time(search, theirs)
    in_time &= _in_time(search, our_last) & _in_time(search, their_last)
    if not (in_time & (search.tally.busy <= allowed)):
        if for_a_while:
            _swap_rests(search, our_last, their_last)
        _swap_rests(search, ours, theirs)


@inlined
def _swap_rests(search: Search, ours: int, theirs: int) -> None:
    our_next, their_next = search.pours[ours].next, search.pours[theirs].next
    join(search, ours, their_next)
    join(search, theirs, our_next)


@inlined
def _in_time(search: Search, slot: int) -> bool:
    """Whether the link from the slot can be driven in the earliest timetable or in the latest."""
    pour = search.pours[slot]
    after = search.pours[pour.next]
    slack = max(after.earliest - pour.earliest, after.latest - pour.latest)
    return pour.onward <= slack
