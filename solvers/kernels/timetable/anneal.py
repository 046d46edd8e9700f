"""The kernel's entry: the first plan, and the annealing loop."""

from __future__ import annotations

import math

from solvers.jit import entry, inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, metropolis
from solvers.kernels.timetable.exchange import cross_exchange
from solvers.kernels.timetable.fit import fit_order
from solvers.kernels.timetable.journal import accept_or_undo, save_best
from solvers.kernels.timetable.loads import extend
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.recreate import recreate
from solvers.kernels.timetable.ruin import random_trip, ruin
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import attach, enter
from solvers.kernels.timetable.weights import draw_weights
from solvers.kernels.views import bare

ADOPT, SERVE, ANNEAL, TRY, FIT = range(5)

EXCHANGES = 2
"""Tried after each ruin and recreate, which alone seldom moves a run of trips to another truck."""


@entry
def advance(tables: Search, job: int, first: int, last: int, temperature: float) -> int:
    """Do part of a job. It is one entry, since each would compile its own copy of the kernel.

    ADOPT takes in the trips of slots `first` to `last`. SERVE serves those orders in turn, and
    returns how many of them it had to leave begun and unfinished. ANNEAL makes those iterations.
    TRY makes `last` tries at order `first`, keeps none, and returns the least that was missing.
    FIT does so for the whole order or nothing: see `fit_order`.
    """
    search = bare(tables)
    if job == ADOPT:
        _adopt(search, first, last)
        return 0
    if job == TRY:
        return _try_order(search, first, last)
    if job == FIT:
        return fit_order(search, first, last)
    unfinished = 0
    for step in range(first, last):
        if job == SERVE:
            unfinished += _serve(search, search.queue[step])
        else:
            _iterate(search, temperature)
    return unfinished


@inlined
def _adopt(search: Search, first: int, last: int) -> None:
    """Locked trips go in first, so that the cost is the same however a plan was come by."""
    tally = search.tally
    for slot in range(last - 1, first - 1, -1):
        if search.trips[slot].attached:
            if search.trips[slot].fixed:
                enter(search, slot)
            else:
                attach(search, slot)
    for index in range(search.day.orders):
        price(search, index)
        search.unsaved[index] = index
    tally.cost, tally.delta, tally.lost, tally.unsaved = tally.delta, 0.0, 0.0, search.day.orders
    save_best(search)


@inlined
def _serve(search: Search, index: int) -> int:
    order, progress = search.orders[index], search.progress[index]
    if progress.missing == 0:
        return 0
    draw_weights(search, 0.0)
    unfinished = progress.loads > 0 and not order.allow_partial and order.locks == 0
    search.tally.threshold = math.inf if unfinished else search.day.truck
    extend(search, index, 0)
    kept = accept_or_undo(search, True)
    save_best(search)
    return 1 if unfinished and not kept else 0


@inlined
def _try_order(search: Search, index: int, tries: int) -> int:
    order, missing = search.orders[index], search.orders[index].volume
    search.tally.threshold = math.inf
    for attempt in range(tries):
        draw_weights(search, min(attempt, 1) * 1.0)
        search.weights.noise *= 1 + attempt % 8
        hold = below(search.rng, 1 + below(search.rng, 3600)) if attempt % 3 == 2 else 0
        extend(search, index, hold if order.latest_start > order.start else 0)
        missing = min(missing, search.progress[index].missing)
        search.tally.tried_cost = search.tally.delta - search.tally.lost
        accept_or_undo(search, False)
        if missing == 0:
            break
    return missing


@kernel
def _iterate(search: Search, temperature: float) -> None:
    """One ruin and recreate, and a few tries at an exchange."""
    tally, day = search.tally, search.day
    tally.threshold = temperature * day.scale * metropolis(search.rng)
    tally.loss_threshold = 0.0
    if tally.short_orders > 0:
        tally.loss_threshold = temperature * day.order_scale * metropolis(search.rng)
    ruin(search)
    draw_weights(search, 1.0)
    accept_or_undo(search, recreate(search))
    for _ in range(EXCHANGES):
        seed = random_trip(search)
        tally.threshold = temperature * day.scale * metropolis(search.rng)
        if seed != NONE and cross_exchange(search, seed):
            accept_or_undo(search, True)
