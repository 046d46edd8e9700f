"""Adds an order's next load to the plan, and takes loads back."""

from __future__ import annotations

from solvers.engines.papers.placing.bays import free_bay, take_bay
from solvers.engines.papers.placing.fitting import find_trip
from solvers.engines.papers.placing.tables import NONE, Day, Record
from solvers.jit import inlined, kernel
from solvers.problem import DEFAULT_LATENESS, NO_LIMIT


@inlined
def book_next(day: Day, index: int, not_before: int, early: int, plant: int, by_price: bool) -> int:
    """Book the order's next load and return 0, or return by how much it would be too late.

    That is the time by which the pour before it would have to be put off, or NO_LIMIT where
    that would not help.
    """
    load, order = day.next_load[0], day.orders[index]
    load.order, load.plant, load.early = index, plant, early
    load.by_price = by_price and day.state[0].priced != 0
    if order.last == NONE:
        load.due = load.wanted = order.start
        load.deadline = load.latest = order.latest_start
    else:
        _follow(load, order, day.trips[order.last], day.state[0].beta)
    load.wanted = max(load.wanted, not_before)
    if load.due > load.deadline or not find_trip(day):
        return NO_LIMIT
    trip = day.trips[day.state[0].trips]
    if trip.overdue == 0:
        _push(day, trip)
    return int(trip.overdue)


@inlined
def _follow(load: Record, order: Record, last: Record, beta: float) -> None:
    load.due = max(last.pour_end + order.min_gap, last.pour_start + order.spacing)
    stated = order.max_gap != NONE
    load.deadline = last.pour_end + order.max_gap if stated else load.due + DEFAULT_LATENESS
    load.latest = NO_LIMIT // 2
    paced = last.pour_start + beta * (last.pour_end - last.pour_start)
    load.wanted = max(load.due, int(min(paced, load.deadline)))
    if order.single_plant:
        load.plant = last.plant


@inlined
def _push(day: Day, trip: Record) -> None:
    index, order = day.state[0].trips, day.orders[trip.order]
    day.state[0].trips += 1
    order.delivered += trip.volume
    order.last = index
    _link(day, trip, index, index)
    take_bay(day.plants[trip.plant], day.loadings[trip.plant], trip.load_start, trip.load_end)


@kernel
def take_back(day: Day, kept: int) -> None:
    """Remove all but the first `kept` trips."""
    while day.state[0].trips > kept:
        day.state[0].trips -= 1
        trip = day.trips[day.state[0].trips]
        order = day.orders[trip.order]
        order.delivered -= trip.volume
        order.last = trip.earlier
        _link(day, trip, trip.after, trip.before)
        free_bay(day.plants[trip.plant], day.loadings[trip.plant], trip.load_start, trip.load_end)


@inlined
def _link(day: Day, trip: Record, forward: int, backward: int) -> None:
    """Point the trip's neighbours on its truck at these trips."""
    if trip.before != NONE:
        day.trips[trip.before].after = forward
    if trip.after != NONE:
        day.trips[trip.after].before = backward
    else:
        day.trucks[trip.truck].last = backward
