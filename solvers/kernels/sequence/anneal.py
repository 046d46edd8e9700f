"""The kernel's entry: ruin, recreate, and keep or undo.

An order that needs several trucks at the peak would fit only if all were freed in one move. So one
order that is left out may be in the plan in part, with its first loads, which earn a share of its
worth. It then gains its trucks one at a time. No best plan has such a partial order.
"""

from __future__ import annotations

from solvers.jit import entry, inlined, kernel
from solvers.kernels.records import NONE, Table
from solvers.kernels.rng import below, chance, metropolis
from solvers.kernels.sequence.recreate import recreate
from solvers.kernels.sequence.ruin import ruin
from solvers.kernels.sequence.tables import Search
from solvers.kernels.sequence.timing import time_all
from solvers.kernels.sequence.tours import copy_pours, drop_order
from solvers.kernels.views import bare
from solvers.problem import NO_LIMIT

PARTIAL_ITERATIONS = 500
"""How long, on average, an order stays the partial one before another is drawn."""

PARTIAL_CREDIT = 0.6
"""The share of its worth that a part earns. Under 1, so that a whole order is always preferred."""

PRICE_OF_TIME = 0.2
"""Of two plans that serve alike, the one with more truck time to spare has more promise."""

OVERBOOKED, LEAST_PRESSURE = 1 / 3, 0.2
"""The temperature and the price of time are full where this share is left out, else less."""


@entry
def advance(tables: Search, iterations: int, temperature: float) -> bool:
    """With no iterations, fill up the plan in the tables as the first. False if it is invalid."""
    search = bare(tables)
    if iterations == 0:
        search.tally.cleared_from, search.tally.cleared_until = -NO_LIMIT, NO_LIMIT
        search.tally.partial_order = NONE
        if not time_all(search):
            return False
        recreate(search, NONE)
        _keep(search)
        _choose_partial_order(search)
    for _ in range(iterations):
        if chance(search.rng, 1 / PARTIAL_ITERATIONS):
            _choose_partial_order(search)
        if _move(search, temperature):
            _keep(search)
        else:
            _undo(search)
    return True


@inlined
def _move(search: Search, temperature: float) -> bool:
    """Change the plan, and say whether the change is to be kept."""
    tally, day = search.tally, search.day
    target = ruin(search)
    if not time_all(search):
        return False
    recreate(search, target)
    if tally.lost < tally.best_lost - 1e-7:
        return _drop_partial_order(search)
    order = search.orders[tally.partial_order]
    gained = (tally.partial_volume - tally.kept_partial_volume) / order.volume
    worse = tally.lost - tally.kept_lost - PARTIAL_CREDIT * gained * order.worth
    busier = (tally.busy - tally.kept_busy) * day.worth_of_time
    pressure = min(
        1.0, max(LEAST_PRESSURE, tally.best_lost / (OVERBOOKED * day.scale * day.orders))
    )
    threshold = pressure * (
        temperature * day.scale * metropolis(search.rng) - PRICE_OF_TIME * busier
    )
    return worse <= threshold


@kernel
def _drop_partial_order(search: Search) -> bool:
    """False where that leaves a link that cannot be driven."""
    if search.tally.partial_volume == 0:
        return True
    drop_order(search, search.tally.partial_order)
    return time_all(search)


@kernel
def _choose_partial_order(search: Search) -> None:
    if not _drop_partial_order(search):
        _undo(search)
        return
    _keep(search)
    for _ in range(8):
        search.tally.partial_order = below(search.rng, search.day.orders)
        if search.loads[search.tally.partial_order] == 0:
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
    tally.kept_lost, tally.kept_busy = tally.lost, tally.busy
    tally.kept_partial_volume = tally.partial_volume
    if tally.lost < tally.best_lost - 1e-7:
        _copy(search, search.pours, search.loads, search.best_pours, search.best_loads)
        tally.best_lost = tally.lost


@kernel
def _undo(search: Search) -> None:
    tally = search.tally
    _copy(search, search.kept_pours, search.kept_loads, search.pours, search.loads)
    tally.lost, tally.busy = tally.kept_lost, tally.kept_busy
    tally.partial_volume = tally.kept_partial_volume
