"""Takes out a few orders that pour at about one time, and exchanges the tails of like trucks."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.sequence.tables import Search
from solvers.kernels.sequence.tours import drop_order, head_of, join, last_before

FEW_ORDERS, MANY_ORDERS, MANY_CHANCE = 5, 14, 0.06
"""A move takes out up to a few orders, and now and then up to many."""

PARTIAL_CHANCE = 0.2
"""How often the move is made around the partial order."""


@inlined
def _take(search: Search, slot: int) -> None:
    index, tally = search.pours[slot].place, search.tally
    if index < search.day.orders and search.loads[index] > 0:
        first = search.orders[index].first_slot
        tally.cleared_from = min(tally.cleared_from, search.pours[first].earliest)
        tally.cleared_until = max(
            tally.cleared_until, search.pours[first + search.loads[index] - 1].latest
        )
        drop_order(search, index)


@kernel
def ruin(search: Search) -> int:
    """Returns the order that was left out and for which it has made room, or NONE."""
    rng, day, tally = search.rng, search.day, search.tally
    seed = tally.partial_order if chance(rng, PARTIAL_CHANCE) else below(rng, day.orders)
    order, loads = search.orders[seed], search.loads[seed]
    time = order.start + below(rng, min(order.finish_by - order.start, 8 * day.trip_seconds) + 1)
    tally.cleared_from = tally.cleared_until = time
    if loads > 0:
        slot = order.first_slot + below(rng, loads)
        tally.cleared_from = tally.cleared_until = time = search.pours[slot].earliest
        _take(search, slot)
    spread = int(day.trip_seconds * fraction(rng)) + 1
    most = MANY_ORDERS if chance(rng, MANY_CHANCE) else FEW_ORDERS
    for _ in range(below(rng, most) + (loads == 0)):
        head = head_of(search, below(rng, day.trucks))
        slot = last_before(search, head, time + below(rng, spread) - below(rng, spread))
        _take(search, search.pours[slot].next if chance(rng, 0.5) else slot)
    for _ in range(1 + below(rng, day.trucks // 2 + 1) if chance(rng, 0.5) else 0):
        _exchange_tails(search, time + below(rng, spread) - below(rng, spread))
    return NONE if loads > 0 else seed


@kernel
def _exchange_tails(search: Search, time: int) -> None:
    """Two trucks of a kind exchange their days from `time` on (2-opt*), or for a while (CROSS).

    Exchanges that lengthen the links use up the slack that orders need, so they are taken back.
    """
    rng, day, truck = search.rng, search.day, below(search.rng, search.day.trucks)
    kind = search.kinds[search.pours[head_of(search, truck)].kind]
    if kind.trucks < 2:
        return
    other = kind.first_truck + below(rng, kind.trucks - 1)
    ours = last_before(search, head_of(search, truck), time)
    theirs = last_before(search, head_of(search, other + (other >= truck)), time)
    allowed = search.tally.busy + 0.02 * day.trip_seconds * fraction(rng)
    _swap_rests(search, ours, theirs)
    our_last, their_last, for_a_while = ours, theirs, chance(rng, 0.5)
    if for_a_while:
        time += below(rng, 2 * day.trip_seconds)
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
