"""Two pumps swap pours. No load changes its truck, plant or times."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance
from solvers.kernels.timetable.journal import note_order
from solvers.kernels.timetable.pumps import bind, release
from solvers.kernels.timetable.removal import MAX_TASKS
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_LIMIT

NEAR_SECONDS = 3600
"""A pour this close to the one that is handed over is handed back."""


@kernel
def exchange_pumps(search: Search) -> bool:
    """Hand a pour, or the rest of a pump's day, to another. False leaves a move to be undone."""
    rng = search.rng
    seed, partner = search.stops[below(rng, search.day.stops)], below(rng, search.day.pumps)
    if not seed.linked or seed.held or seed.pump == partner:
        return False
    ours, margin = seed.pump, below(rng, NEAR_SECONDS)
    start, end = seed.arrive, NO_LIMIT if chance(rng, 0.4) else seed.leave
    if not (
        _lift(search, ours, partner, start, end)
        and _lift(search, partner, ours, start - margin, end + margin)
    ):
        return False
    for position in range(search.tally.tasks):
        index, taker = search.tasks[position].slot, search.tasks[position].order
        stop = search.stops[index]
        giver = search.pumps[stop.pump]
        bind(search, index, taker, stop.arrive + giver.setup, stop.leave - giver.wash)
    return True


@inlined
def _lift(search: Search, giver: int, taker: int, start: int, end: int) -> bool:
    """Take out the giver's stops between those times, and list each as a task with its taker."""
    index = search.first_stop[giver]
    while index != NONE:
        stop = search.stops[index]
        following = stop.next
        if stop.leave > start and stop.arrive < end:
            full = search.tally.tasks == MAX_TASKS
            if full or stop.held or search.suited[index, taker] < stop.orders:
                return False
            note_order(search, stop.order)
            release(search, index)
            task = search.tasks[search.tally.tasks]
            task.slot, task.order = index, taker
            search.tally.tasks += 1
        index = following
    return True
