"""Serves the rest of a pour, order by order, and takes back what cannot stand."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance
from solvers.kernels.timetable.joints import may_have_loads, outstanding_of, window_after
from solvers.kernels.timetable.journal import open_order
from solvers.kernels.timetable.loads import append_loads, cut, lateness, latest_begin
from solvers.kernels.timetable.order_cost import price, shortfall_cost
from solvers.kernels.timetable.pump_choice import choose_pump
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_LIMIT

RESTARTS = 2
"""How often an order that runs into a cold joint is begun again, later or slower."""

PUT_OFF_CHANCE = 0.7
"""How often a pour is begun later for the sake of its next mix. Its first may not bear that."""


@kernel
def extend(search: Search, index: int, hold: int) -> None:
    """Serve the rest of the order and of its followers if that can be done, and price them."""
    search.progress[index].pending = False
    leader = search.orders[index].leader
    while leader != NONE:
        if search.progress[leader].pending:
            return
        leader = search.orders[leader].leader
    restarts = RESTARTS if search.weights.thorough else 0
    while index != NONE and not search.tally.given_up:
        late = _extend_order(search, index, hold)
        first = search.orders[index].first_of_pour
        hold = _hold_for_follower(search, first, late) if restarts > 0 else NONE
        if hold == NONE:
            index, hold = search.orders[index].follower, 0
        else:
            index, restarts = first, restarts - 1
            cut(search, first, 0)


@inlined
def _hold_for_follower(search: Search, first: int, late: int) -> int:
    """How long to hold a whole pour whose next mix would come that late, or NONE."""
    order = search.orders[first]
    if late == NO_LIMIT or order.locks > 0 or search.progress[first].loads == 0:
        return NONE
    begins = search.trips[order.first_slot].pour_start + late
    if begins > latest_begin(search, order) or not chance(search.rng, PUT_OFF_CHANCE):
        return NONE
    return begins - order.start


@inlined
def _extend_order(search: Search, index: int, hold: int) -> int:
    """Returns how late the first load of a follower that gets none would be; else NO_LIMIT."""
    order, progress = search.orders[index], search.progress[index]
    open_order(search, index)
    if order.follower != NONE and outstanding_of(search, index) > 0:
        cut(search, index, progress.loads)
    before, from_nothing = search.tally.delta, progress.loads == 0
    may_stop_short = order.allow_partial or order.locks > 0
    whole, restarted, late = False, False, NO_LIMIT
    if may_have_loads(search, order):
        whole, restarted = _serve(search, index, hold, may_stop_short)
        if order.leader != NONE and progress.loads == 0 and not (whole or search.tally.given_up):
            late = max(60, lateness(search, index))
    if search.tally.given_up:
        return NO_LIMIT
    if not (whole or may_stop_short):
        cut(search, index, 0)
    price(search, index)
    while order.stop != NONE and search.stops[order.stop].clashes and progress.loads > 0:
        last = search.trips[order.first_slot + progress.loads - 1]
        may_drop = may_stop_short or last.outstanding <= order.plus
        cut(search, index, progress.loads - 1 if may_drop else 0)
        price(search, index)
    judged = from_nothing and not restarted and order.follower == NONE
    if judged and _not_worth_serving(search, order, search.tally.delta - before):
        cut(search, index, 0)
        price(search, index)
    return late


@inlined
def _serve(search: Search, index: int, hold: int, may_stop_short: bool) -> tuple[bool, bool]:
    """Whether the order is whole, and whether it was begun again."""
    order, progress = search.orders[index], search.progress[index]
    plant, stretch, restarted = NONE, search.weights.stretch, False
    one_plant = order.single_plant or search.weights.any_plant
    if one_plant and order.suppliers > 1 and chance(search.rng, 0.3):
        plant = search.supplies[index, below(search.rng, order.suppliers)].plant
    choose_pump(search, index)
    whole = append_loads(search, index, hold, stretch, plant)
    for _ in range(RESTARTS if search.weights.thorough else 0):
        if (
            whole
            or search.tally.given_up
            or progress.loads == 0
            or (may_stop_short and chance(search.rng, 0.7))
        ):
            break
        hold, stretch = _later_or_slower(search, index, stretch)
        if hold == NONE:
            break
        cut(search, index, 0)
        whole, restarted = append_loads(search, index, hold, stretch, plant), True
    return whole, restarted


@inlined
def _later_or_slower(search: Search, index: int, stretch: int) -> tuple[int, int]:
    """A hold and a stretch for the next try at an order that has failed. A hold of NONE: give up.

    Either the trucks are busy elsewhere, or they need longer gaps to come round again.
    """
    order, loads = search.orders[index], search.progress[index].loads
    begins = search.trips[order.first_slot].pour_start
    hold = begins - window_after(search, order, NONE)[0]
    late = max(60, lateness(search, index))
    can_begin_later = begins + late <= latest_begin(search, order)
    if late == NO_LIMIT or (loads == 1 and not can_begin_later):
        return NONE, 0
    if loads == 1 or (can_begin_later and chance(search.rng, 0.5)):
        return hold + late, stretch
    return hold, stretch + 1 + (late - 1) // (1 + below(search.rng, loads - 1))


@inlined
def _not_worth_serving(search: Search, order: Row, cost: float) -> bool:
    """Half the time it is served all the same, since other orders may come to share its trucks."""
    return cost > shortfall_cost(search, order, order.volume) and chance(search.rng, 0.5)
