"""Puts back what a move took out: single trips, and the rest of orders."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.extension import extend
from solvers.kernels.timetable.joints import outstanding_of
from solvers.kernels.timetable.journal import within_threshold
from solvers.kernels.timetable.loads import cut, least_cost, reinsert
from solvers.kernels.timetable.tables import Search

HOLD_CHANCE = 0.05
"""How often an order is made to wait, which may let it share trucks with another."""

HOLD_MINUTES, LONG_HOLD_MINUTES = 30, 240
"""The longest such wait; and where an order is short, one that may make room for all of it."""

FIRM_FIRST_CHANCE = 0.7
"""How often tentative loads are put back after all that are firm."""


@inlined
def _task_time(search: Search, task: Row) -> int:
    order, loads = search.orders[task.order], search.progress[task.order].loads
    if task.slot != NONE:
        return search.trips[task.slot].pour_start
    return search.trips[order.first_slot + loads - 1].pour_end if loads else order.start


@inlined
def _task_floor(search: Search, task: Row) -> float:
    order, loads = search.orders[task.order], search.progress[task.order].loads
    if task.slot != NONE:
        return least_cost(search, order, 1) if task.slot < order.first_slot + loads else 0.0
    return least_cost(search, order, outstanding_of(search, task.order))


@inlined
def _is_tentative(search: Search, task: Row) -> bool:
    order = search.orders[task.order]
    only_plus = order.plus > 0 and outstanding_of(search, task.order) <= order.plus
    return task.slot == NONE and (order.will_call or only_plus)


@inlined
def _next_task(search: Search) -> tuple[int, int]:
    tally, tasks = search.tally, search.tasks
    least = 0
    for position in range(1, tally.tasks):
        if tasks[position].key < tasks[least].key:
            least = position
    order, slot = tasks[least].order, tasks[least].slot
    tally.tasks -= 1
    tally.owed -= tasks[least].floor
    tasks[least] = tasks[tally.tasks]
    return order, slot


@inlined
def _draw_hold(search: Search) -> int:
    rng = search.rng
    if not chance(rng, HOLD_CHANCE):
        return 0
    longest = (
        LONG_HOLD_MINUTES if search.tally.short_orders > 0 and chance(rng, 0.5) else HOLD_MINUTES
    )
    return 60 * below(rng, 1 + below(rng, longest))


@kernel
def recreate(search: Search) -> bool:
    """Do the tasks, by time or at random. Gives up once the move is sure to cost too much."""
    rng, tally = search.rng, search.tally
    by_time = chance(rng, 0.5)
    for position in range(tally.tasks):
        task = search.tasks[position]
        task.key = (_task_time(search, task) if by_time else 0) + 1800 * fraction(rng)
        if search.progress[task.order].missing > 0 and chance(rng, 0.5):
            task.key -= 1e9
        if search.day.tentative_worth > 0 and _is_tentative(search, task):
            task.key += 2e9 if chance(rng, FIRM_FIRST_CHANCE) else 0
        task.floor = _task_floor(search, task)
        tally.owed += task.floor
    while tally.tasks > 0:
        index, slot = _next_task(search)
        order, progress = search.orders[index], search.progress[index]
        if slot == NONE:
            extend(search, index, _draw_hold(search))
            if order.allow_partial and progress.loads > 0 and chance(rng, 0.02):
                cut(search, index, below(rng, progress.loads))
        elif slot < order.first_slot + progress.loads and not search.trips[slot].attached:
            tally.given_up = not reinsert(search, slot)
        if tally.given_up or (tally.broken == 0 and not within_threshold(search)):
            return False
    return True
