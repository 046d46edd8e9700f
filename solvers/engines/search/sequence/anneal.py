"""The kernel's entry: ruin, recreate, and keep or undo."""

from __future__ import annotations

from solvers.engines.search.dice import below, chance, fraction, tolerance
from solvers.engines.search.records import NONE, Table
from solvers.engines.search.sequence.ruin import ruin
from solvers.engines.search.sequence.seating import list_openings, seat_order
from solvers.engines.search.sequence.tables import Search
from solvers.engines.search.sequence.timing import time_all
from solvers.engines.search.sequence.tours import copy_pours
from solvers.engines.search.views import bare
from solvers.jit import entry, inlined, kernel
from solvers.problem import NO_LIMIT


@entry
def advance(tables: Search, iterations: int, heat: float) -> bool:
    """With no iterations, fill up the plan in the tables and make it the first; False if invalid."""
    search = bare(tables)
    if iterations == 0:
        search.tally.hole_start, search.tally.hole_end = -NO_LIMIT, NO_LIMIT
        if not time_all(search):
            return False
        _recreate(search, NONE)
        _keep(search)
    for _ in range(iterations):
        _iterate(search, heat)
    return True


@inlined
def _iterate(search: Search, heat: float) -> None:
    tally, day = search.tally, search.day
    favourite = ruin(search)
    if time_all(search):
        _recreate(search, favourite)
        # Of two plans that serve alike, the one with more truck time to spare has more promise.
        busier = (tally.busy - tally.kept_busy) * day.worth_of_time * day.tune[7]
        allowance = heat * day.scale * tolerance(search.dice)
        if (
            tally.lost - tally.kept_lost + busier <= allowance
            or tally.lost < tally.best_lost - 1e-7
        ):
            tally.stats[5] += 1
            tally.stats[6] += tally.lost != tally.kept_lost
            _keep(search)
            return
    else:
        tally.stats[7] += 1
    _copy_plan(search, search.kept_pours, search.kept_loads, search.pours, search.loads)
    tally.lost, tally.busy = tally.kept_lost, tally.kept_busy


@kernel
def _copy_plan(
    search: Search, pours: Table, loads: Table, to_pours: Table, to_loads: Table
) -> None:
    copy_pours(search, pours, to_pours)
    for index in range(search.day.orders):
        to_loads[index] = loads[index]


@inlined
def _keep(search: Search) -> None:
    tally = search.tally
    _copy_plan(search, search.pours, search.loads, search.kept_pours, search.kept_loads)
    tally.kept_lost, tally.kept_busy = tally.lost, tally.busy
    if tally.lost < tally.best_lost - 1e-7:
        _copy_plan(search, search.pours, search.loads, search.best_pours, search.best_loads)
        tally.best_lost = tally.lost


@inlined
def _draw_taste(search: Search) -> None:
    taste, dice, tune = search.taste, search.dice, search.day.tune
    taste.noise = search.day.trip_seconds * tune[8] * fraction(dice) ** 2
    taste.idle_before = tune[9] * fraction(dice)
    taste.idle_after = tune[10] * fraction(dice)
    taste.delay = tune[11] * fraction(dice) - tune[12]


@inlined
def _list_tasks(search: Search, favourite: int) -> int:
    """The orders left out that the hole could help, each with a key by which it takes its turn."""
    dice, tally, day, tune = search.dice, search.tally, search.day, search.day.tune
    margin = day.trip_seconds * tune[13]
    by_size, by_yield = tune[14] * fraction(dice), tune[15] * fraction(dice)
    by_time = tune[16] * (fraction(dice) - tune[19]) / day.trip_seconds
    count = 0
    for index in range(day.orders):
        order = search.orders[index]
        near = (
            order.start - margin <= tally.hole_end and order.finish_by + margin >= tally.hole_start
        )
        if search.loads[index] == 0 and near:
            task = search.tasks[count]
            task.order = index
            task.key = fraction(dice) + by_time * order.start - by_size * order.worth / day.scale
            task.key -= by_yield * order.worth / (order.effort * day.worth_of_time)
            if search.kept_loads[index] > 0:
                task.key -= tune[20]
            if index == favourite and chance(dice, tune[17]):
                task.key = -1e18
            count += 1
    return count


@kernel
def _recreate(search: Search, favourite: int) -> None:
    _draw_taste(search)
    tasks, count, listed = search.tasks, _list_tasks(search, favourite), False
    carried = search.day.tune[18] + search.day.tune[21] * (fraction(search.dice) - 0.5)
    while count > 0:
        first = 0
        for position in range(1, count):
            first = position if tasks[position].key < tasks[first].key else first
        index, count = tasks[first].order, count - 1
        tasks[first] = tasks[count]
        if not listed:
            list_openings(search)
        order = search.orders[index]
        search.taste.carried = carried * order.effort / order.volume
        listed = not seat_order(search, index)
