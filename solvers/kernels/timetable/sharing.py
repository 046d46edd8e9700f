"""Lets threads anneal one plan together. Each has a copy, and takes in the moves of the others.

Most moves are undone, and those that are kept seldom meet. So a thread makes its move on its own
copy, and only then looks at the log. If a move that it has not yet taken in has touched one of the
same orders or trucks, or a bay at the same time, its own is undone. Otherwise the two can be made
in either order, and it adds its own to the log. The log has no pumps, so no day with one is shared.
"""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.atomics import acquire, release, try_lock
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import Search

LOG_LENGTH = 1 << 15
"""Changes. It holds what the others do while one thread checks a plan."""

STRIDE = 8
"""Words from one mark to the next, so that each has a cache line to itself."""

WRITTEN, LOCK, FIRST_READER = 0, STRIDE, 2 * STRIDE

LOCK_TRIES = 200
"""The lock is held for a microsecond, unless its thread has lost its core."""


@inlined
def change_at(search: Search, position: int) -> Row:
    return search.log[position & (LOG_LENGTH - 1)]


@inlined
def _is_changed(search: Search, slot: int) -> bool:
    new, old = search.trips[slot], search.old_trips[slot]
    moved = (new.truck != old.truck) | (new.plant != old.plant) | (new.volume != old.volume)
    moved |= (new.load_start != old.load_start) | (new.pour_start != old.pour_start)
    changed: bool = new.attached != old.attached
    return changed | (new.attached & (moved | (new.outstanding != old.outstanding)))


@kernel
def publish(search: Search) -> bool:
    """Add the move in hand to the log. False if it has to be undone."""
    changes = 0
    for position in range(search.tally.touched):
        changes += 1 if _is_changed(search, search.touched[position]) else 0
    if changes == 0:
        return True
    seen = acquire(search.marks, WRITTEN)
    if _meets_any(search, search.reader.read, seen) or not _lock(search):
        return False
    end = acquire(search.marks, WRITTEN)
    is_free = _has_room(search, end + changes) and not _meets_any(search, seen, end)
    if is_free:
        _write(search, end, end + changes)
    release(search.marks, LOCK, 0)
    return is_free


@inlined
def _lock(search: Search) -> bool:
    tries = LOCK_TRIES
    while tries > 0 and not (acquire(search.marks, LOCK) == 0 and try_lock(search.marks, LOCK)):
        tries -= 1
    return tries > 0


@inlined
def _has_room(search: Search, end: int) -> bool:
    least = end
    for thread in range(search.reader.threads):
        least = min(least, acquire(search.marks, FIRST_READER + STRIDE * thread))
    return end - least <= LOG_LENGTH


@kernel
def _meets_any(search: Search, first: int, end: int) -> bool:
    for position in range(first, end):
        change = change_at(search, position)
        if change.thread != search.reader.thread and _meets(search, change):
            return True
    return False


@inlined
def _meets(search: Search, change: Row) -> bool:
    theirs = change.trip
    their_truck = theirs.truck if theirs.attached else change.old_truck
    their_old = their_truck if change.old_truck == NONE else change.old_truck
    pour = search.orders[theirs.order].first_of_pour
    for position in range(search.tally.touched):
        slot = search.touched[position]
        new, old = search.trips[slot], search.old_trips[slot]
        meets = search.orders[new.order].first_of_pour == pour
        meets |= new.attached & ((new.truck == their_truck) | (new.truck == their_old))
        meets |= old.attached & ((old.truck == their_truck) | (old.truck == their_old))
        in_bay = (new.load_start < theirs.load_end) & (theirs.load_start < new.load_end)
        meets |= new.attached & theirs.attached & (new.plant == theirs.plant) & in_bay
        if meets and _is_changed(search, slot):
            return True
    return False


@inlined
def _write(search: Search, first: int, end: int) -> None:
    for position in range(search.tally.touched):
        slot = search.touched[position]
        if _is_changed(search, slot):
            change, old = change_at(search, first), search.old_trips[slot]
            first += 1
            change.trip = search.trips[slot]
            change.slot, change.old_truck = slot, old.truck if old.attached else NONE
            change.loads = search.progress[old.order].loads
            change.thread, change.ends_move = search.reader.thread, first == end
    release(search.marks, WRITTEN, end)
