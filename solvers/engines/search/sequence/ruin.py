"""Takes out a few orders that pour at about one time, and lets like trucks trade their days."""

from __future__ import annotations

from solvers.engines.search.dice import below, chance, fraction
from solvers.engines.search.records import NONE
from solvers.engines.search.sequence.seating import list_openings
from solvers.engines.search.sequence.tables import Search
from solvers.engines.search.sequence.tours import drop_order, join, last_before
from solvers.jit import inlined, kernel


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
    dice, day, tally, tune = search.dice, search.day, search.tally, search.day.tune
    seed = below(dice, day.orders)
    order, loads = search.orders[seed], search.loads[seed]
    time = order.start + below(dice, min(order.finish_by - order.start, 8 * day.trip_seconds) + 1)
    tally.hole_start = tally.hole_end = time
    if loads > 0:
        slot = order.first_slot + below(dice, loads)
        tally.hole_start = tally.hole_end = time = search.pours[slot].earliest
        _take(search, slot)
    spread = int(day.trip_seconds * tune[2] * fraction(dice)) + 1
    for _ in range(below(dice, int(tune[3])) + (loads == 0)):
        moment = time + below(dice, spread) - below(dice, spread)
        slot = last_before(search, below(dice, day.trucks), moment)
        _take(search, search.pours[slot].next if chance(dice, 0.5) else slot)
    if chance(dice, tune[4]):
        for _ in range(1 + below(dice, int(tune[5] * day.trucks) + 1)):
            _trade_days(search, time + below(dice, spread) - below(dice, spread))
    if chance(dice, tune[22]):
        list_openings(search)
        for _ in range(1 + below(dice, int(tune[23]))):
            _join_openings(search, time)
    return NONE if loads > 0 else seed


@inlined
def _trade_days(search: Search, time: int) -> None:
    """Two trucks of a kind exchange all that they do after `time`, if the times seem to allow."""
    pours, truck = search.pours, below(search.dice, search.day.trucks)
    ours = last_before(search, truck, time)
    kind = search.kinds[pours[ours].kind]
    if kind.trucks < 2:
        return
    other = kind.first_truck + below(search.dice, kind.trucks - 1)
    theirs = last_before(search, other + (other >= truck), time)
    our_next, their_next = pours[ours].next, pours[theirs].next
    if _reaches(search, ours, their_next) and _reaches(search, theirs, our_next):
        join(search, ours, their_next)
        join(search, theirs, our_next)


@inlined
def _join_openings(search: Search, time: int) -> None:
    pours, count, tally = search.pours, search.tally.openings, search.tally
    offset = below(search.dice, count)
    for step in range(count):
        position = offset + step - (count if offset + step >= count else 0)
        ours = search.openings[position]
        if ours.free_from > tally.hole_end or ours.needed_at < tally.hole_start:
            continue
        for other in range(count):
            theirs = search.openings[other]
            if (
                (theirs.kind == ours.kind)
                & (theirs.free_from > ours.free_from)
                & (theirs.needed_at > ours.needed_at)
                & (theirs.free_from < ours.needed_at)
            ):
                our_next, their_next = pours[ours.after].next, pours[theirs.after].next
                if (
                    their_next != ours.after
                    and our_next != theirs.after
                    and _reaches(search, theirs.after, our_next)
                    and _reaches(search, ours.after, their_next)
                ):
                    join(search, ours.after, their_next)
                    join(search, theirs.after, our_next)
                    ours.needed_at, theirs.needed_at = theirs.needed_at, ours.needed_at
                    return


@inlined
def _reaches(search: Search, slot: int, following: int) -> bool:
    pour, after = search.pours[slot], search.pours[following]
    onward = pour.seconds + search.links[pour.place, after.place]
    return (
        pour.earliest + onward <= after.earliest
        or pour.latest + onward <= after.latest
        or (search.day.tune[6] > 0 and pour.earliest + onward <= after.latest)
    )  # type: ignore[no-any-return]
