"""The kernel's entry: the first plan, and the annealing loop."""

from __future__ import annotations

import math

from solvers.engines.search.dice import below, chance, fraction, tolerance
from solvers.engines.search.records import NONE, Row
from solvers.engines.search.timetable.journal import conclude, save_best, within_allowance
from solvers.engines.search.timetable.pours import price
from solvers.engines.search.timetable.recreate import cut, extend, least_cost, replace
from solvers.engines.search.timetable.ruin import random_trip, ruin
from solvers.engines.search.timetable.tables import Search
from solvers.engines.search.timetable.tours import attach, enter
from solvers.engines.search.timetable.trade import trade
from solvers.engines.search.views import bare
from solvers.jit import entry, inlined, kernel

ADOPT, SERVE, ANNEAL, TRY = range(4)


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
    _draw_taste(search, 0.0)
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
        _draw_taste(search, min(attempt, 1) * 1.0)
        search.taste.noise *= 1 + attempt % 8
        hold = below(search.dice, 1 + below(search.dice, 3600)) if attempt % 3 == 2 else 0
        extend(search, index, hold if order.latest_start > order.start else 0)
        missing = min(missing, search.progress[index].missing)
        conclude(search, False)
        if missing == 0:
            break
    return missing  # type: ignore[no-any-return]


@kernel
def _iterate(search: Search, heat: float) -> None:
    """One ruin and recreate, and a few tries at a trade."""
    tally, day = search.tally, search.day
    tally.allowance = heat * day.scale * tolerance(search.dice)
    tally.loss_allowance = 0.0
    if tally.short_orders > 0:
        tally.loss_allowance = heat * day.order_scale * tolerance(search.dice)
    ruin(search)
    _draw_taste(search, 1.0)
    conclude(search, _recreate(search))
    for _ in range(int(day.tune[8])):
        seed = random_trip(search)
        tally.allowance = heat * day.scale * tolerance(search.dice)
        if seed != NONE and trade(search, seed):
            conclude(search, True)


@kernel
def _draw_taste(search: Search, whim: float) -> None:
    """With no `whim`, the true weights. A weight of 0 gets a little, as a guide."""
    taste, day, dice, tune = search.taste, search.day, search.dice, search.day.tune
    guide = day.scale / 3600
    taste.site_wait = max(day.site_wait, 4 * guide) * (1 + whim * (fraction(dice) * 1.2 - 0.7))
    taste.travel = max(day.travel, guide * fraction(dice))
    taste.new_truck = 1 - whim * fraction(dice) ** 2 * tune[11]
    taste.idle = guide * tune[12] * fraction(dice)
    taste.later_trips = 1 + whim * (fraction(dice) * 2 - 1) * tune[13]
    taste.noise = whim * day.scale * tune[14] * fraction(dice) ** 3
    taste.same_truck = whim * day.scale * tune[15] if chance(dice, 0.5) else 0.0
    taste.typical_load = 0
    if chance(dice, 0.5 * whim):
        taste.typical_load = search.trucks[below(dice, day.trucks)].capacity
    taste.patience = tune[16] * (1 - whim * fraction(dice))
    taste.plants = tune[17]
    taste.fresh_loads = (
        1 + below(dice, int(tune[21]) + 1) if chance(dice, tune[20]) else day.order_slots
    )
    if chance(dice, 0.03 * whim):
        # Now and then anything goes, so that no plan is out of reach.
        taste.noise = (day.scale * 10 + day.truck) * fraction(dice)
        taste.site_wait *= fraction(dice)
        taste.patience, taste.plants = 4 * 3600, day.plants


@inlined
def _task_time(search: Search, task: Row) -> int:
    order, loads = search.orders[task.order], search.progress[task.order].loads
    if task.slot != NONE:
        return search.trips[task.slot].pour_start  # type: ignore[no-any-return]
    return search.trips[order.first_slot + loads - 1].pour_end if loads else order.start  # type: ignore[no-any-return]


@inlined
def _task_floor(search: Search, task: Row) -> float:
    order, loads = search.orders[task.order], search.progress[task.order].loads
    if task.slot != NONE:
        return least_cost(search, order, 1) if task.slot < order.first_slot + loads else 0.0
    if loads == 0:
        return least_cost(search, order, order.volume)
    last = search.trips[order.first_slot + loads - 1]
    return least_cost(search, order, last.outstanding - last.volume)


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


@kernel
def _recreate(search: Search) -> bool:
    """Do the tasks, by time or at random. Gives up once the move is sure to cost too much."""
    dice, tally, tune = search.dice, search.tally, search.day.tune
    by_time = chance(dice, tune[9])
    for position in range(tally.tasks):
        task = search.tasks[position]
        task.key = (_task_time(search, task) if by_time else 0) + 1800 * fraction(dice)
        if search.progress[task.order].missing > 0 and chance(dice, 0.5):
            task.key -= 1e9
        task.floor = _task_floor(search, task)
        tally.owed += task.floor
    while tally.tasks > 0:
        index, slot = _next_task(search)
        order, progress = search.orders[index], search.progress[index]
        if slot == NONE:
            hold = 60 * below(dice, 1 + below(dice, 30)) if chance(dice, tune[18]) else 0
            extend(search, index, hold)
            if order.allow_partial and progress.loads > 0 and chance(dice, 0.02):
                cut(search, index, below(dice, progress.loads))
        elif slot < order.first_slot + progress.loads and not search.trips[slot].attached:
            if not replace(search, slot):
                return False
        if tally.given_up or (tally.broken == 0 and not within_allowance(search)):
            return False
    return True
