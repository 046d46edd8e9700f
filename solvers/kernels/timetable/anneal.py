"""The kernel's entry: the first plan, and the annealing loop."""

from __future__ import annotations

import math

from solvers.jit import entry, inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance, metropolis
from solvers.kernels.timetable.catching_up import catch_up
from solvers.kernels.timetable.exchange import cross_exchange
from solvers.kernels.timetable.extension import extend
from solvers.kernels.timetable.fit import fit_order
from solvers.kernels.timetable.journal import accept_or_undo, forget_old_shifts, save_best
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.pump_exchange import exchange_pumps
from solvers.kernels.timetable.pumps import bind, span_of
from solvers.kernels.timetable.recreate import recreate
from solvers.kernels.timetable.ruin import random_trip, ruin
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import attach, enter
from solvers.kernels.timetable.weights import draw_weights
from solvers.kernels.views import bare

ADOPT, SERVE, ANNEAL, TRY, FIT = range(5)

EXCHANGES = 2
"""Tried after each ruin and recreate, which alone seldom moves a run of trips to another truck."""

PUMP_EXCHANGE_CHANCE = 0.2


@entry
def advance(tables: Search, job: int, first: int, last: int, temperature: float) -> int:
    """Do part of a job. It is one entry, since each would compile its own copy of the kernel.

    ADOPT takes in the trips of slots `first` to `last`. SERVE serves those orders in turn, and
    returns how many of them it had to leave begun and unfinished; in a second round of the queue
    it adds their plus volume. ANNEAL makes those iterations, and takes in other threads' moves.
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
    unfinished, orders = 0, search.day.orders
    for step in range(first, last):
        if job == SERVE:
            unfinished += _serve(search, search.queue[step % orders], step >= orders)
        else:
            _iterate(search, temperature)
    catch_up(search)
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
    for index in range(search.day.stops):
        _adopt_stop(search, index)
    tally.broken = 0
    forget_old_shifts(search)
    for index in range(search.day.orders):
        price(search, index)
        search.unsaved[index] = index
    tally.cost, tally.shortfall = tally.delta, tally.lost
    tally.delta, tally.lost, tally.unsaved = 0.0, 0.0, search.day.orders
    save_best(search)


@inlined
def _adopt_stop(search: Search, index: int) -> None:
    stop = search.stops[index]
    if stop.order == NONE:
        pump = search.pumps[stop.pump]
        bind(search, index, stop.pump, stop.arrive + pump.setup, stop.leave - pump.wash)
        return
    start, end, stop.orders = span_of(search, stop)
    if stop.orders > 0:
        bind(search, index, stop.pump, start, end)


@inlined
def _serve(search: Search, index: int, with_plus: bool) -> int:
    order, progress = search.orders[index], search.progress[index]
    if not (0 < progress.missing <= order.plus if with_plus else progress.missing > order.plus):
        return 0
    draw_weights(search, 0.0)
    search.weights.with_plus = with_plus
    # A pump that a begun pour holds may have been promised to a salvaged order too soon.
    begun = progress.loads > 0 if order.locks == 0 else order.stop != NONE
    unfinished = begun and not (order.allow_partial and order.locks == 0) and not with_plus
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
    if tally.short_orders > 0 or day.packing:
        tally.loss_threshold = temperature * day.order_scale * metropolis(search.rng)
    tally.focus = tally.focus + 1 if tally.focus + 1 < day.draws else 0
    catch_up(search)
    ruin(search)
    draw_weights(search, 1.0)
    accept_or_undo(search, recreate(search))
    for _ in range(EXCHANGES):
        catch_up(search)
        seed = random_trip(search)
        tally.threshold = temperature * day.scale * metropolis(search.rng)
        if seed != NONE and cross_exchange(search, seed):
            accept_or_undo(search, True)
    if day.stops > 0 and chance(search.rng, PUMP_EXCHANGE_CHANCE):
        accept_or_undo(search, exchange_pumps(search))
