"""Inserts one whole order into a plan and moves nothing else, as a quote needs.

When a load cannot be in time, the pours before it are put off and the attempt goes on from there.
That is the chaining of Kinable, Wauters and Vanden Berghe (2014).
"""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.timetable.insertion import EVERY_PLANT
from solvers.kernels.timetable.joints import may_have_loads, window_after
from solvers.kernels.timetable.journal import accept_or_undo
from solvers.kernels.timetable.loads import append_loads, cut, lateness
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.pump_choice import choose_pump
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.weights import draw_weights
from solvers.problem import NO_LIMIT

CHAININGS, CHAININGS_A_LOAD = 12, 4
"""How often pours are put off in one attempt. With too few trucks it would never end."""

PROMPT = 1e4
"""A factor on the weight of delay, so that the soonest position wins and not the cheapest."""


@kernel
def fit_order(search: Search, index: int, attempts: int) -> int:
    """Leave the cheapest attempt that is whole in `best_trips`, and return its loads or else 0.

    The first attempt is made with the real costs and the others with noise. The plan is unchanged.
    """
    order, progress, tally = search.orders[index], search.progress[index], search.tally
    tally.threshold, tally.tried_cost, loads = math.inf, math.inf, 0
    for attempt in range(attempts if may_have_loads(search, order) else 0):
        draw_weights(search, min(attempt, 1) * 1.0)
        search.weights.thorough, search.weights.plants = True, EVERY_PLANT
        plant = NONE
        if order.single_plant and attempt > 0:
            plant = search.supplies[index, (attempt - 1) % order.suppliers].plant
        whole, begun = _chain(search, index, plant)
        price(search, index)
        if whole and tally.broken == 0 and tally.delta - tally.lost < tally.tried_cost:
            tally.tried_cost, loads = tally.delta - tally.lost, progress.loads
            for slot in range(order.first_slot, order.first_slot + loads):
                search.best_trips[slot] = search.trips[slot]
            if order.stop != NONE:
                search.best_pumps[order.stop] = search.stops[order.stop].pump
        accept_or_undo(search, False)
        if attempt == 0 and not begun:
            # Every truck and plant was looked at for the first load.
            break
    return loads


@inlined
def _chain(search: Search, index: int, plant: int) -> tuple[bool, bool]:
    """Whether the order is now whole, and whether its first load found a truck at all."""
    progress, keep, hold, chainings, most_loads = search.progress[index], 0, 0, 0, 0
    cut(search, index, 0)
    choose_pump(search, index)
    while hold != NONE and chainings <= CHAININGS + CHAININGS_A_LOAD * most_loads:
        cut(search, index, keep)
        whole = append_loads(search, index, hold, search.weights.stretch, plant)
        search.tally.work += progress.loads - keep + 1
        if whole:
            return True, True
        chainings, most_loads = chainings + 1, max(most_loads, progress.loads)
        search.wanted.delay_cost *= PROMPT
        late = lateness(search, index) if progress.loads > 0 else NO_LIMIT
        keep, hold = _put_off(search, index, late)
    return False, most_loads > 0


@inlined
def _put_off(search: Search, index: int, late: int) -> tuple[int, int]:
    """How many loads to keep, and how long past due to hold the next, so as to gain `late`.

    A pour that cannot be held so long passes the rest to the one before. The hold is NONE if not
    even the first can.
    """
    order = search.orders[index]
    for keep in range(search.progress[index].loads - 1 if late < NO_LIMIT else -1, -1, -1):
        slot = order.first_slot + keep
        due, deadline = window_after(search, order, slot - 1 if keep > 0 else NONE)
        pour = search.trips[slot].pour_start + late
        if pour <= deadline:
            return keep, pour - due
        late = pour - deadline
    return 0, NONE
