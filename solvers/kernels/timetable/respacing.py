"""Moves volume between the middle of a pour and its end, while its other loads stay as they are.

A long pour cannot slide: each of its trucks is due elsewhere afterwards. But one that misses a
load at the peak and gets another at its end has been slowed down, and only two trips have changed.
"""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import gap_after, load_size, pour_seconds
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance
from solvers.kernels.timetable.joints import window_after
from solvers.kernels.timetable.removal import MAX_TASKS, add_task, reopen
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import detach, enter, leave, touch
from solvers.problem import NO_LIMIT

RESPACE_CHANCE, PACKING_CHANCE = 0.2, 0.6
"""How often a trip that a move picks is offered this: as a rule, and in packing."""


@kernel
def respace(search: Search, slot: int) -> bool:
    """At times, drop that load, give it another size or add one before it. Says whether it did."""
    often = PACKING_CHANCE if search.day.packing else RESPACE_CHANCE
    if slot == NONE or search.trips[slot].fixed or not chance(search.rng, often):
        return False
    if search.tally.tasks > MAX_TASKS - 3:
        return False
    trip, rng = search.trips[slot], search.rng
    order, progress = search.orders[trip.order], search.progress[trip.order]
    if progress.opened or not order.stands_alone or slot + 2 >= order.first_slot + progress.loads:
        return False
    due, deadline = window_after(search, order, slot - 1 if slot > order.first_slot else NONE)
    truck = search.trucks[below(rng, search.day.trucks)]
    volume = load_size(order, truck.capacity, NO_LIMIT)
    if volume < order.min_load:
        return False
    least, most = gap_after(order, pour_seconds(order, truck, volume))
    following = search.trips[slot + 1].pour_start
    if due + least <= trip.pour_start and progress.loads < order.slots and chance(rng, 0.5):
        _add(search, order, slot, volume, due)
    elif volume != trip.volume and due + least <= following <= deadline + most and chance(rng, 0.5):
        _resize(search, order, slot, volume)
    elif following <= deadline:
        _drop(search, order, slot)
    elif following - deadline <= _play(search, order, slot + 1):
        _drop(search, order, slot)
        _lift(search, slot)
    elif slot > order.first_slot and following - deadline <= _delay(search, order, slot - 1):
        _drop(search, order, slot)
        _lift(search, slot - 1)
    else:
        return False
    return True


@inlined
def _play(search: Search, order: Row, slot: int) -> int:
    """How much sooner the load could pour with no cold joint after it."""
    return window_after(search, order, slot)[1] - search.trips[slot + 1].pour_start


@inlined
def _delay(search: Search, order: Row, slot: int) -> int:
    """How much later it could, with none before it."""
    deadline = window_after(search, order, slot - 1 if slot > order.first_slot else NONE)[1]
    return deadline - search.trips[slot].pour_start


@inlined
def _lift(search: Search, slot: int) -> None:
    detach(search, slot)
    add_task(search, search.trips[slot].order, slot)


@inlined
def _drop(search: Search, order: Row, slot: int) -> None:
    index, volume = search.trips[slot].order, search.trips[slot].volume
    _cut_end(search, index, slot, 0)
    detach(search, slot)
    progress = search.progress[index]
    progress.loads -= 1
    for target in range(slot, order.first_slot + progress.loads):
        _renumber(search, target + 1, target, -volume)


@inlined
def _add(search: Search, order: Row, slot: int, volume: int, due: int) -> None:
    index = search.trips[slot].order
    _cut_end(search, index, slot - 1, volume)
    progress = search.progress[index]
    if slot == order.first_slot + progress.loads:
        return
    for source in range(order.first_slot + progress.loads - 1, slot - 1, -1):
        _renumber(search, source, source + 1, volume)
    progress.loads += 1
    search.trips[slot].volume, search.trips[slot].pour_start = volume, due
    add_task(search, index, slot)


@inlined
def _resize(search: Search, order: Row, slot: int, volume: int) -> None:
    trip = search.trips[slot]
    more = volume - trip.volume
    _cut_end(search, trip.order, slot - 1, more)
    end = order.first_slot + search.progress[trip.order].loads
    if slot < end:
        _lift(search, slot)
        trip.volume = volume
    for later in range(slot + 1, end):
        touch(search, later)
        search.trips[later].outstanding -= more


@kernel
def _cut_end(search: Search, index: int, kept: int, more: int) -> None:
    """Cut the last load, and those that would be the last or too much with `more` before them."""
    order = search.orders[index]
    last = order.first_slot + search.progress[index].loads - 2
    while last > kept:
        trip = search.trips[last]
        if trip.outstanding - trip.volume - more >= max(order.min_load, 1):
            break
        last -= 1
    reopen(search, index, last + 1 - order.first_slot)


@kernel
def _renumber(search: Search, source: int, target: int, more: int) -> None:
    """Move a trip to a neighbouring slot, with `more` poured before it. Its cost stays the same."""
    touch(search, source)
    touch(search, target)
    leave(search, source)
    search.trips[target] = search.trips[source]
    search.trips[target].outstanding -= more
    search.trips[target].sequence += target - source
    enter(search, target)
