"""The pumps' tours: what one costs, and which pump has room for a pour.

This is the compiled form of `solvers.pump_tours`, and of the rules on pumps.
"""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.downtime import departure_for, driven, first_departure, is_down
from solvers.kernels.timetable.joints import first_pour, last_pour
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.traffic import drive_end
from solvers.problem import NO_LIMIT, NO_ROAD


@inlined
def pump_drive(search: Search, origin: int, destination: int) -> int:
    return 0 if origin == NONE or destination == NONE else search.pump_drives[origin, destination]


@kernel
def tour_cost(search: Search, index: int) -> tuple[float, int]:
    """The pump's driving, and the rules that it breaks where held stops do not force it."""
    pump, at = search.pumps[index], search.first_stop[index]
    if at == NONE:
        return 0.0, 0
    place, free_from, left, was_held = pump.home, pump.available_from, -NO_LIMIT, True
    seconds = broken = 0
    while at != NONE:
        stop = search.stops[at]
        road = pump_drive(search, place, stop.site)
        ready = free_from if stop.held or place == stop.site else max(free_from, search.day.now)
        drive = driven(road)
        leaves = departure_for(search, pump, stop.arrive, drive, ready)
        arrives = drive_end(search, leaves, drive)
        stuck = road >= NO_ROAD or (drive > 0 and is_down(search, pump, leaves, arrives))
        if not (stop.held and was_held) and (stuck or leaves < left):
            broken += 1
        if not stop.held and (leaves < ready or is_down(search, pump, stop.arrive, stop.leave)):
            broken += 1
        place, free_from, left, was_held = (
            stop.site,
            max(free_from, stop.leave),
            stop.leave,
            stop.held,
        )
        seconds, at = seconds + arrives - leaves, stop.next
    road = pump_drive(search, place, pump.home)
    if pump.home != NONE:
        leaves = first_departure(search, pump, free_from, driven(road))
        left = drive_end(search, leaves, driven(road))
        seconds += left - leaves
    if not was_held and (road >= NO_ROAD or left > pump.available_until):
        broken += 1
    return search.day.travel * seconds, broken


@inlined
def _comes_before(first: Row, second: Row) -> bool:
    return first.arrive < second.arrive or (
        first.arrive == second.arrive and first.leave < second.leave
    )


@kernel
def link_stop(search: Search, index: int) -> None:
    """Put the stop into its pump's tour, at no charge."""
    stop, before = search.stops[index], NONE
    stop.next, stop.linked = search.first_stop[stop.pump], True
    while stop.next != NONE and _comes_before(search.stops[stop.next], stop):
        before, stop.next = stop.next, search.stops[stop.next].next
    if before == NONE:
        search.first_stop[stop.pump] = index
    else:
        search.stops[before].next = index


@kernel
def unlink_stop(search: Search, index: int) -> None:
    stop = search.stops[index]
    before, stop.linked = search.first_stop[stop.pump], False
    if before == index:
        search.first_stop[stop.pump] = stop.next
        return
    while search.stops[before].next != index:
        before = search.stops[before].next
    search.stops[before].next = stop.next


@kernel
def release(search: Search, index: int) -> None:
    """Take the stop out of its tour, and charge the move with the difference."""
    pump = search.stops[index].pump
    cost, broken = tour_cost(search, pump)
    unlink_stop(search, index)
    without, others = tour_cost(search, pump)
    search.tally.delta += without - cost
    search.tally.broken += others - broken


@kernel
def bind(search: Search, index: int, pump: int, start: int, end: int) -> tuple[float, int]:
    """Give the pump a pour at those times. Returns what the move is charged."""
    stop = search.stops[index]
    without, others = tour_cost(search, pump)
    stop.pump, stop.arrive = pump, start - search.pumps[pump].setup
    stop.leave = end + search.pumps[pump].wash
    link_stop(search, index)
    cost, broken = tour_cost(search, pump)
    search.tally.delta += cost - without
    search.tally.broken += broken - others
    return cost - without, broken - others


@kernel
def span_of(search: Search, stop: Row) -> tuple[int, int, int]:
    """The start and the end of the pour as it stands, and its orders up to the last with a load."""
    start, end, orders, seen, index = NO_LIMIT, -NO_LIMIT, 0, 0, stop.order
    while index != NONE:
        seen += 1
        first = first_pour(search, index)
        if first != NONE:
            start, orders = min(start, search.trips[first].pour_start), seen
            end = max(end, search.trips[last_pour(search, index)].pour_end)
        index = search.orders[index].follower
    return start, end, orders


@kernel
def place_pump(search: Search, index: int) -> None:
    """Fit the stop to its pours: on the pump that it has or is to try, or else on the cheapest."""
    stop = search.stops[index]
    start, end, orders = span_of(search, stop)
    if stop.linked:
        pump = search.pumps[stop.pump]
        same = stop.arrive == start - pump.setup and stop.leave == end + pump.wash
        if same and orders == stop.orders and not stop.clashes:
            return
        release(search, index)
    stop.orders, stop.clashes = orders, False
    if orders == 0:
        return
    first = stop.pump
    if stop.held or (first != NONE and search.suited[index, first] >= orders):
        if bind(search, index, first, start, end)[1] <= 0 or stop.held:
            return
        release(search, index)
    best, least, stop.clashes = NONE, math.inf, True
    for other in range(search.day.pumps):
        if search.suited[index, other] >= orders:
            cost, broken = bind(search, index, other, start, end)
            release(search, index)
            if best == NONE or (broken <= 0 and (stop.clashes or cost < least)):
                best, least, stop.clashes = other, cost, broken > 0
    bind(search, index, best, start, end)
