"""CROSS exchange: two trucks swap a stretch of their days. No load changes its plant or times."""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.pours import pour_seconds
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.insertion import has_truck
from solvers.kernels.timetable.links import drive_between, link
from solvers.kernels.timetable.ruin import trip_near
from solvers.kernels.timetable.shifts import shift_of, spliced_shift
from solvers.kernels.timetable.sizing import can_carry
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import attach, detach
from solvers.kernels.timetable.traffic import slowing_at

TRIES = 6
"""Partners drawn for one exchange. Most cannot make it, which is cheap to find out."""

Stretch = tuple[int, int, int]
"""A truck, and the slots of its tour before and after the trips that it gives away."""


@kernel
def cross_exchange(search: Search, seed: int) -> bool:
    """Make an exchange that takes the `seed` trip off its truck, if a few tries find one."""
    trip = search.trips[seed]
    for _ in range(TRIES):
        partner = _partner(search, seed)
        if partner == NONE or partner == trip.truck:
            continue
        ours, theirs = _stretches(search, seed, partner)
        there, broken = _splice(search, theirs, ours)
        if broken > 0:
            continue
        here, broken = _splice(search, ours, theirs)
        if broken > 0:
            continue
        cost = here + there + _pay_rise(search, ours, theirs) + _pay_rise(search, theirs, ours)
        cheap = cost <= search.tally.threshold
        if cheap and _can_carry(search, partner, ours) and _can_carry(search, ours[0], theirs):
            _exchange(search, ours, theirs)
            return True
    return False


@inlined
def _partner(search: Search, seed: int) -> int:
    trip = search.trips[seed]
    if chance(search.rng, 0.15):
        rank = int(fraction(search.rng) ** 2 * min(search.day.trucks, 160))
        return search.nearest_trucks[trip.plant, rank]
    spread = 900 if chance(search.rng, 0.5) else 3 * 3600
    slot = trip_near(search, trip.order, trip.load_start, spread)
    return NONE if slot == NONE else search.trips[slot].truck


@inlined
def _reaches(search: Search, before: int, after: int) -> bool:
    """A guess, where there is downtime or traffic."""
    first, second = search.trips[before], search.trips[after]
    drive = drive_between(search, first, second)
    if search.day.traffic:
        drive = int(drive * search.day.least_factor * slowing_at(search, first.leaves))
    return first.free_at + drive <= second.load_start


@inlined
def _stretches(search: Search, seed: int, partner: int) -> tuple[Stretch, Stretch]:
    """Ours is the seed, perhaps with the start or the rest of the day. Theirs makes room."""
    trips, truck = search.trips, search.trips[seed].truck
    head, their_head = search.trucks[truck].head, search.trucks[partner].head
    before, after = trips[seed].previous, trips[seed].next
    their_before, their_after = their_head, their_head + 1
    shape = below(search.rng, 8)
    from_start, to_end = shape in (0, 1, 2), shape in (2, 3, 4, 5)
    if from_start:
        before = head
    else:
        following = trips[their_before].next
        while trips[following].order != NONE and _reaches(search, following, seed):
            their_before, following = following, trips[following].next
    if to_end:
        after = head + 1
    else:
        while not from_start and trips[after].order != NONE and chance(search.rng, 0.5):
            after = trips[after].next
        last, their_after = trips[after].previous, trips[their_before].next
        while trips[their_after].order != NONE and not _reaches(search, last, their_after):
            their_after = trips[their_after].next
    return (truck, before, after), (partner, their_before, their_after)


@kernel
def _splice(search: Search, taker: Stretch, giver: Stretch) -> tuple[float, int]:
    """What the taker's links would cost more with the giver's trips, and how many would break."""
    trips, truck = search.trips, search.trucks[taker[0]]
    before, after = trips[taker[1]], trips[taker[2]]
    if trips[giver[1]].next == giver[2]:
        cost, broken = link(search, truck, before, after)
    else:
        cost, broken = link(search, truck, before, trips[trips[giver[1]].next])
        onward, cut_off = link(search, truck, trips[trips[giver[2]].previous], after)
        cost, broken = cost + onward, broken + cut_off
    if broken == 0:
        cost -= link(search, truck, before, trips[before.next])[0]
        if before.next != taker[2]:
            cost -= link(search, truck, trips[after.previous], after)[0]
    return cost, broken


@inlined
def _pay_rise(search: Search, taker: Stretch, giver: Stretch) -> float:
    """With the giver's trips. It is infinite if the taker's driver would break a rule."""
    index, before, after = taker
    if not search.trucks[index].has_rules:
        return 0.0
    first, last = search.trips[giver[1]].next, search.trips[giver[2]].previous
    if first == giver[2]:
        first, last = after, NONE
    cost, _, _, broken = spliced_shift(search, index, before, first, last, after)
    return math.inf if broken else cost - shift_of(search, index).pay


@kernel
def _can_carry(search: Search, index: int, stretch: Stretch) -> bool:
    truck, slot = search.trucks[index], search.trips[stretch[1]].next
    while slot != stretch[2]:
        trip = search.trips[slot]
        order = search.orders[trip.order]
        if (
            trip.fixed
            or not can_carry(order, truck, trip.outstanding, trip.volume)
            or not has_truck(search.admitted, trip.order, index)
            or pour_seconds(order, truck, trip.volume) != trip.pour_end - trip.pour_start
        ):
            return False
        slot = trip.next
    return True


@inlined
def _exchange(search: Search, ours: Stretch, theirs: Stretch) -> None:
    for stretch, taker in ((ours, theirs[0]), (theirs, ours[0])):
        before = search.trips[stretch[1]]
        while before.next != stretch[2]:
            slot = before.next
            detach(search, slot)
            search.trips[slot].truck = taker
    for position in range(search.tally.touched):
        attach(search, search.touched[position])
