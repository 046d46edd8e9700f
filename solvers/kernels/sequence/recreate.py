"""Offers the room that a move has made to the orders left out, in a turn that is drawn anew."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.rng import chance, fraction
from solvers.kernels.sequence.seating import list_openings, seat_order
from solvers.kernels.sequence.tables import Search

FAVOURITE_CHANCE = 0.7
"""How often the order for which room was made gets the first turn."""

JUST_REMOVED = 0.6
"""Added to the key of an order just taken out, or it would mostly go back as it was."""


@inlined
def _draw_taste(search: Search) -> None:
    taste, dice = search.taste, search.dice
    noise = 2.0 if chance(dice, 0.1) else 0.5
    taste.noise = search.day.trip_seconds * noise * fraction(dice) ** 2
    taste.idle_before = 0.12 * fraction(dice)
    taste.idle_after = 0.15 * fraction(dice)
    taste.delay = 0.4 * fraction(dice)
    taste.large_loads = 2 * fraction(dice) - 0.4


@inlined
def _list_tasks(search: Search, favourite: int) -> int:
    """The orders left out that the hole could help. Early, large and profitable ones lead."""
    dice, tally, day = search.dice, search.tally, search.day
    by_size, by_yield = 1.1 * fraction(dice) / day.scale, 0.7 * fraction(dice) / day.worth_of_time
    by_time = 1.2 * (fraction(dice) - 0.2) / day.trip_seconds
    first, last = tally.hole_start - day.trip_seconds // 3, tally.hole_end + day.trip_seconds // 3
    count = 0
    for index in range(day.orders):
        order = search.orders[index]
        if search.loads[index] == 0 and order.start <= last and order.finish_by >= first:
            task, count = search.tasks[count], count + 1
            task.order = index
            task.key = fraction(dice) + by_time * order.start
            task.key -= (by_size + by_yield / order.effort) * order.worth
            task.key += JUST_REMOVED if search.kept_loads[index] > 0 else 0.0
            climbing = index == tally.climber and tally.kept_foothold > 0
            if (index == favourite or climbing) and chance(dice, FAVOURITE_CHANCE):
                task.key = -1e18
    return count


@inlined
def _climb(search: Search, index: int) -> bool:
    """Seat a load more of the order than it had, or else as many."""
    had = search.tally.kept_foothold
    if chance(search.dice, 0.6) and seat_order(search, index, had + 1):
        return True
    return had > 0 and seat_order(search, index, had)


@kernel
def recreate(search: Search, favourite: int) -> None:
    _draw_taste(search)
    tasks, count, changed = search.tasks, _list_tasks(search, favourite), True
    while count > 0:
        first = 0
        for position in range(1, count):
            first = position if tasks[position].key < tasks[first].key else first
        index, count = tasks[first].order, count - 1
        tasks[first] = tasks[count]
        if changed:
            list_openings(search)
        changed = seat_order(search, index, search.orders[index].volume)
        if not changed and index == search.tally.climber:
            changed = _climb(search, index)
