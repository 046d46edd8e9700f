"""The kernel's entry: ruin, recreate, and keep or undo.

An order that needs several trucks at the peak would fit only if all were freed in one move. So one
order that is left out, the *climber*, may hold a *foothold*: its first loads, which earn a part of
its worth. It then gains its trucks one at a time. No best plan has a foothold.
"""

from __future__ import annotations

from solvers.jit import entry, inlined, kernel
from solvers.kernels.records import NONE, Table
from solvers.kernels.rng import below, chance, tolerance
from solvers.kernels.sequence.recreate import recreate
from solvers.kernels.sequence.ruin import ruin
from solvers.kernels.sequence.tables import Search
from solvers.kernels.sequence.timing import time_all
from solvers.kernels.sequence.tours import copy_pours, drop_order
from solvers.kernels.views import bare
from solvers.problem import NO_LIMIT

CLIMB_ITERATIONS = 500
FOOTHOLD_CREDIT = 0.6

PRICE_OF_TIME = 0.2
"""Of two plans that serve alike, the one with more truck time to spare has more promise."""

OVERBOOKED, LEAST_PRESSURE = 1 / 3, 0.2
"""The heat and the price of time are full where this share is left out, and less below it."""


@entry
def advance(tables: Search, iterations: int, heat: float) -> bool:
    """With no iterations, fill up the plan in the tables as the first. False if it is invalid."""
    search = bare(tables)
    if iterations == 0:
        search.tally.hole_start, search.tally.hole_end = -NO_LIMIT, NO_LIMIT
        search.tally.climber = NONE
        if not time_all(search):
            return False
        recreate(search, NONE)
        _keep(search)
        _choose_climber(search)
    for _ in range(iterations):
        if chance(search.dice, 1 / CLIMB_ITERATIONS):
            _choose_climber(search)
        if _move(search, heat):
            _keep(search)
        else:
            _undo(search)
    return True


@inlined
def _move(search: Search, heat: float) -> bool:
    """Change the plan, and say whether the change is to be kept."""
    tally, day = search.tally, search.day
    favourite = ruin(search)
    if not time_all(search):
        return False
    recreate(search, favourite)
    if tally.lost < tally.best_lost - 1e-7:
        return _give_up_foothold(search)
    climber = search.orders[tally.climber]
    climbed = (tally.foothold - tally.kept_foothold) / climber.volume
    worse = tally.lost - tally.kept_lost - FOOTHOLD_CREDIT * climbed * climber.worth
    busier = (tally.busy - tally.kept_busy) * day.worth_of_time
    pressure = min(
        1.0, max(LEAST_PRESSURE, tally.best_lost / (OVERBOOKED * day.scale * day.orders))
    )
    allowance = pressure * (heat * day.scale * tolerance(search.dice) - PRICE_OF_TIME * busier)
    return worse <= allowance


@kernel
def _give_up_foothold(search: Search) -> bool:
    """False where that leaves a link that cannot be driven."""
    if search.tally.foothold == 0:
        return True
    drop_order(search, search.tally.climber)
    return time_all(search)


@kernel
def _choose_climber(search: Search) -> None:
    if not _give_up_foothold(search):
        _undo(search)
        return
    _keep(search)
    for _ in range(8):
        search.tally.climber = below(search.dice, search.day.orders)
        if search.loads[search.tally.climber] == 0:
            break


@kernel
def _copy(search: Search, pours: Table, loads: Table, to_pours: Table, to_loads: Table) -> None:
    copy_pours(search, pours, to_pours)
    for index in range(search.day.orders):
        to_loads[index] = loads[index]


@kernel
def _keep(search: Search) -> None:
    tally = search.tally
    _copy(search, search.pours, search.loads, search.kept_pours, search.kept_loads)
    tally.kept_lost, tally.kept_busy, tally.kept_foothold = tally.lost, tally.busy, tally.foothold
    if tally.lost < tally.best_lost - 1e-7:
        _copy(search, search.pours, search.loads, search.best_pours, search.best_loads)
        tally.best_lost = tally.lost


@kernel
def _undo(search: Search) -> None:
    tally = search.tally
    _copy(search, search.kept_pours, search.kept_loads, search.pours, search.loads)
    tally.lost, tally.busy, tally.foothold = tally.kept_lost, tally.kept_busy, tally.kept_foothold
