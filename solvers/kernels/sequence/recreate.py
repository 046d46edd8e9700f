"""Inserts the orders left out into the room that a move has made, in a sequence drawn anew."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.rng import chance, fraction
from solvers.kernels.sequence.insertion import insert_order, list_openings
from solvers.kernels.sequence.tables import Search

TARGET_FIRST_CHANCE = 0.7
"""How often the order for which room was made is inserted first."""

JUST_REMOVED = 0.6
"""Added to the key of an order just taken out, or it would mostly go back as it was."""


@inlined
def _draw_weights(search: Search) -> None:
    weights, rng = search.weights, search.rng
    noise = 2.0 if chance(rng, 0.1) else 0.5
    weights.noise = search.day.trip_seconds * noise * fraction(rng) ** 2
    weights.idle_before = 0.12 * fraction(rng)
    weights.idle_after = 0.15 * fraction(rng)
    weights.delay = 0.4 * fraction(rng)
    weights.large_loads = 2 * fraction(rng) - 0.4


@inlined
def _list_tasks(search: Search, target: int) -> int:
    """The left-out orders near the cleared time. Early, large and profitable ones lead."""
    rng, tally, day = search.rng, search.tally, search.day
    by_size, by_yield = 1.1 * fraction(rng) / day.scale, 0.7 * fraction(rng) / day.worth_of_time
    by_time = 1.2 * (fraction(rng) - 0.2) / day.trip_seconds
    first, last = (
        tally.cleared_from - day.trip_seconds // 3,
        tally.cleared_until + day.trip_seconds // 3,
    )
    count = 0
    for index in range(day.orders):
        order = search.orders[index]
        if search.loads[index] == 0 and order.start <= last and order.finish_by >= first:
            task, count = search.tasks[count], count + 1
            task.order = index
            task.key = fraction(rng) + by_time * order.start
            task.key -= (by_size + by_yield / order.effort) * order.worth
            task.key += JUST_REMOVED if search.kept_loads[index] > 0 else 0.0
            in_part = index == tally.partial_order and tally.kept_partial_volume > 0
            if (index == target or in_part) and chance(rng, TARGET_FIRST_CHANCE):
                task.key = -1e18
    return count


@inlined
def _extend_partial_order(search: Search, index: int) -> bool:
    """Insert a load more of the order than it had, or else as many."""
    had = search.tally.kept_partial_volume
    if chance(search.rng, 0.6) and insert_order(search, index, had + 1):
        return True
    return had > 0 and insert_order(search, index, had)


@kernel
def recreate(search: Search, target: int) -> None:
    _draw_weights(search)
    tasks, count, changed = search.tasks, _list_tasks(search, target), True
    while count > 0:
        first = 0
        for position in range(1, count):
            first = position if tasks[position].key < tasks[first].key else first
        index, count = tasks[first].order, count - 1
        tasks[first] = tasks[count]
        if changed:
            list_openings(search)
        changed = insert_order(search, index, search.orders[index].volume)
        if not changed and index == search.tally.partial_order:
            changed = _extend_partial_order(search, index)
