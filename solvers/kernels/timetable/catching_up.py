"""Takes in the moves that other threads have added to the log. `sharing` writes it."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.atomics import acquire, release
from solvers.kernels.timetable.journal import note_order, settle
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.sharing import FIRST_READER, STRIDE, WRITTEN, change_at
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import attach, detach


@kernel
def catch_up(search: Search) -> None:
    reader = search.reader
    end = acquire(search.marks, WRITTEN) if reader.threads > 0 else reader.read
    if reader.read == end:
        return
    for position in range(reader.read, end):
        change = change_at(search, position)
        if change.ends_move:
            if change.thread != reader.thread:
                _repeat(search, reader.read, position + 1)
            reader.read = position + 1
    release(search.marks, FIRST_READER + STRIDE * reader.thread, end)


@inlined
def _repeat(search: Search, first: int, end: int) -> None:
    for position in range(first, end):
        detach(search, change_at(search, position).slot)
    for position in range(first, end):
        change = change_at(search, position)
        index = change.trip.order
        note_order(search, index)
        search.trips[change.slot], search.progress[index].loads = change.trip, change.loads
        if change.trip.attached:
            attach(search, change.slot)
    for position in range(search.tally.opened):
        price(search, search.opened[position])
    settle(search, True)
