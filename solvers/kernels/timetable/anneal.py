"""The kernel's entry: the first plan, and the annealing loop."""

from __future__ import annotations

import math

from solvers.jit import entry, inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, tolerance
from solvers.kernels.timetable.journal import conclude, save_best
from solvers.kernels.timetable.loads import extend
from solvers.kernels.timetable.pours import price
from solvers.kernels.timetable.recreate import recreate
from solvers.kernels.timetable.ruin import random_trip, ruin
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.taste import draw_taste
from solvers.kernels.timetable.tours import attach, enter
from solvers.kernels.timetable.trade import trade
from solvers.kernels.views import bare

ADOPT, SERVE, ANNEAL, TRY = range(4)

TRADES = 2


@entry
def advance(tables: Search, job: int, first: int, last: int, heat: float) -> int:
    """Do part of a job. It is one entry, since each would compile its own copy of the kernel.

    ADOPT takes in the trips of slots `first` to `last`. SERVE serves those orders in turn, and
    returns how many of them it had to leave begun and unfinished. ANNEAL makes those iterations.
    TRY makes `last` tries at order `first`, keeps none, and returns the least that was missing.
    """
    search = bare(tables)
    if job == ADOPT:
        _adopt(search, first, last)
        return 0
    if job == TRY:
        return _try_order(search, first, last)
    unfinished = 0
    for step in range(first, last):
        if job == SERVE:
            unfinished += _serve(search, search.queue[step])
        else:
            _iterate(search, heat)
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
    draw_taste(search, 0.0)
    unfinished = progress.loads > 0 and not order.allow_partial and order.locks == 0
    search.tally.allowance = math.inf if unfinished else search.day.truck
    extend(search, index, 0)
    kept = conclude(search, True)
    save_best(search)
    return 1 if unfinished and not kept else 0


@inlined
def _try_order(search: Search, index: int, tries: int) -> int:
    order, missing = search.orders[index], search.orders[index].volume
    search.tally.allowance = math.inf
    for attempt in range(tries):
        draw_taste(search, min(attempt, 1) * 1.0)
        search.taste.noise *= 1 + attempt % 8
        hold = below(search.dice, 1 + below(search.dice, 3600)) if attempt % 3 == 2 else 0
        extend(search, index, hold if order.latest_start > order.start else 0)
        missing = min(missing, search.progress[index].missing)
        search.tally.tried_cost = search.tally.delta - search.tally.lost
        conclude(search, False)
        if missing == 0:
            break
    return missing


@kernel
def _iterate(search: Search, heat: float) -> None:
    """One ruin and recreate, and a few tries at a trade."""
    tally, day = search.tally, search.day
    tally.allowance = heat * day.scale * tolerance(search.dice)
    tally.loss_allowance = 0.0
    if tally.short_orders > 0:
        tally.loss_allowance = heat * day.order_scale * tolerance(search.dice)
    ruin(search)
    draw_taste(search, 1.0)
    conclude(search, recreate(search))
    for _ in range(TRADES):
        seed = random_trip(search)
        tally.allowance = heat * day.scale * tolerance(search.dice)
        if seed != NONE and trade(search, seed):
            conclude(search, True)
