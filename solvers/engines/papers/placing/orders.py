"""Places whole orders one after another. These are the kernels that Python calls."""

from __future__ import annotations

from solvers.engines.papers.placing.booking import book_next, take_back
from solvers.engines.papers.placing.tables import NONE, Day, Table
from solvers.jit import entry, inlined
from solvers.problem import NO_LIMIT

HOPELESS, PROMISING, PAUSED = range(3)

CHAININGS = 12
CHAININGS_A_LOAD = 4
"""How often pours are put off before an order is given up: an open window would never end it."""


@entry
def place_orders(day: Day, ordering: Table, cutoff: float, stride: int) -> int:
    """Make the plan that of this ordering, unless it cannot cost under `cutoff`.

    What it shares with the ordering placed last is not worked out again, so after a pause, which
    comes every `stride` orders, the same call goes on.
    """
    state, count, shared = day.state[0], len(ordering), 0
    while shared < min(count, state.steps) and day.steps[shared + 1].order == ordering[shared]:
        shared += 1
    take_back(day, day.steps[shared].trips)
    state.steps = shared
    while state.steps < count and day.steps[state.steps].bound < cutoff:
        if state.steps == shared + stride:
            return PAUSED
        _place_order(day, ordering[state.steps])
        _record_step(day, ordering[state.steps])
    return PROMISING if day.steps[state.steps].bound < cutoff else HOPELESS


@entry
def place_load(day: Day, kept: int, order: int, wanted: int, early: int) -> bool:
    """Keep the first `kept` trips, and add the order's next load as promptly as can be."""
    take_back(day, kept)
    return book_next(day, order, wanted, early, NONE, False) == 0


@inlined
def _place_order(day: Day, index: int) -> None:
    """Try the cheapest trips, then the promptest, then each plant if it must be a single one.

    Failing those, an order that may be served in part gets the loads that fit without chaining.
    """
    order, first = day.orders[index], day.state[0].trips
    whole_tries = 2 + (order.suppliers if order.single_plant and order.suppliers > 1 else 0)
    chainings = CHAININGS + CHAININGS_A_LOAD * (order.volume // order.largest_load)
    for attempt in range(1 - day.state[0].priced, whole_tries + order.allow_partial):
        whole = attempt < whole_tries
        plant = day.suppliers[index, attempt - 2] if whole and attempt >= 2 else NONE
        if _place_loads(day, index, plant, attempt == 0, chainings * whole) or not whole:
            return
        take_back(day, first)


@inlined
def _place_loads(day: Day, index: int, plant: int, by_price: bool, chainings: int) -> bool:
    """When a load cannot follow in time, chaining books the one before it again, that much later.

    That one may then be too late in its turn, and so on back to the first.
    """
    order, state = day.orders[index], day.state[0]
    day.not_before[state.trips] = -NO_LIMIT
    while order.delivered < order.volume:
        late = book_next(day, index, day.not_before[state.trips], 0, plant, by_price)
        if late == 0:
            day.not_before[state.trips] = -NO_LIMIT
        elif late == NO_LIMIT or chainings == 0:
            return False
        else:
            chainings -= 1
            day.not_before[order.last] = day.trips[order.last].pour_start + late
            take_back(day, order.last)
    return True


@inlined
def _record_step(day: Day, index: int) -> None:
    """Add the order's cost to the plan's, leaving it out if that is cheaper than serving it."""
    order, state = day.orders[index], day.state[0]
    last, step = day.steps[state.steps], day.steps[state.steps + 1]
    missing = order.volume - order.delivered
    cost = order.volume_price * missing + order.shortfall_price * (missing > 0)
    detour = shared = 0.0
    for trip in range(last.trips, state.trips):
        cost += day.trips[trip].cost
        detour += day.trips[trip].detour
        shared += day.trips[trip].shared
    unserved = order.volume_price * order.volume + order.shortfall_price
    if cost - shared > unserved:
        take_back(day, last.trips)
        cost, detour = unserved, 0.0
    step.order, step.trips = index, state.trips
    step.cost = last.cost + cost
    step.bound = last.bound + cost - detour - order.floor
    state.steps += 1
