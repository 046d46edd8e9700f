"""A bound that takes milliseconds on any problem.

Each order is priced alone, at the cheaper of leaving it and serving it by its shortest round trip.
The orders share only the number of trucks in use: too few of them mean waits or a cold joint.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.rounding import cost_step, round_up
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Problem, Truck

Amounts = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class _Pace:
    """The most hopeful figures for an order, each over all the trucks that suit it."""

    largest_load: int
    shortest_pour: int
    longest_due: int
    """From one pour's start until the next is due."""
    longest_deadline: int


def quick_bound(problem: Problem) -> float:
    if not problem.orders:
        return 0.0
    in_use = len({lock.trip.truck for lock in problem.locks})
    fleet = np.arange(in_use, len(problem.trucks) + 1)
    by_fleet = _order_costs(problem, fleet[:, np.newaxis]).sum(axis=1) + problem.costs.truck * fleet
    return round_up(float(by_fleet.min()) + _locked_cost(problem), cost_step(problem))


def _order_costs(problem: Problem, fleet: NDArray[np.int64]) -> Amounts:
    """The least that each order (columns) adds with each number of trucks (rows)."""
    orders, costs = problem.orders, problem.costs
    left = np.array([order.volume for order in orders], dtype=np.float64)
    for lock in problem.locks:
        left[lock.trip.order] = max(0, left[lock.trip.order] - lock.trip.volume)
    begun = np.isin(np.arange(len(orders)), list(problem.committed))
    priority = np.array([order.priority for order in orders])
    out, lead = _way_out(problem)
    back = problem.roads.from_site.min(axis=1)
    size, pour, due, deadline = _paces(problem, left, lead).T

    def unserved(volume: Amounts) -> Amounts:
        return np.asarray(priority * (costs.unserved_volume * volume / 1000 + costs.unserved_order))

    loads = np.ceil(left / np.maximum(size, 1))
    trip = costs.travel * (out + back) / 60
    # With `fleet` trucks, one of them makes two of any `fleet` + 1 pours in a row.
    cycle = lead + pour + np.array([order.wash for order in orders]) + back + problem.buffer
    rounds = np.where(begun, 0, (loads - 1) // np.maximum(fleet, 1))
    wait = rounds * np.maximum(0, cycle - fleet * due)
    whole = loads * trip + priority * costs.site_wait * wait / 60
    whole[(rounds > 0) & (cycle > fleet * deadline)] = np.inf
    whole[:, ~begun & _overruns(orders, loads, pour)] = np.inf
    # The cost of a part is linear in its loads, so none or all but one is the cheapest.
    part = (loads - 1) * trip + unserved(np.maximum(0, left - (loads - 1) * size))
    may_stop = begun | np.array([order.allow_partial for order in orders])
    served = np.minimum(whole, np.where(may_stop, part, np.inf))
    possible = (fleet > 0) & (size > 0) & (out < NO_ROAD) & (back < NO_ROAD)
    cheapest = np.minimum(np.where(possible, served, np.inf), unserved(left))
    return np.where(left > 0, cheapest, 0.0)


def _way_out(problem: Problem) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each order, the shortest loaded drive, and the least time from loading to pouring."""
    allowed = np.zeros(problem.roads.to_site.shape, dtype=bool)
    for order, plants in enumerate(problem.suppliers):
        allowed[plants, order] = True
    drives = np.where(allowed, problem.roads.to_site, NO_ROAD)
    loading = np.array([[plant.load_seconds] for plant in problem.plants])
    setup = np.array([order.setup for order in problem.orders])
    return drives.min(axis=0), (drives + loading).min(axis=0) + setup


def _paces(problem: Problem, left: Amounts, lead: NDArray[np.int64]) -> Amounts:
    kinds = {
        (t.capacity, t.unload_seconds, t.features, t.out_of_service): t for t in problem.trucks
    }
    trucks = list(kinds.values())
    paces = [
        _pace(order, trucks, int(volume), seconds)
        for order, volume, seconds in zip(problem.orders, left, lead.tolist(), strict=True)
    ]
    rows = [(p.largest_load, p.shortest_pour, p.longest_due, p.longest_deadline) for p in paces]
    return np.array(rows, dtype=np.float64)


def _pace(order: Order, trucks: list[Truck], left: int, lead: int) -> _Pace:
    sizes = [(order.load_size(truck, left), truck) for truck in trucks if order.admits(truck)]
    pours = [order.pour_time(size, truck) for size, truck in sizes]
    if not pours or lead + min(pours) > order.max_age:
        return _Pace(0, 0, 0, 0)
    largest, longest = max(size for size, _ in sizes), max(pours)
    return _Pace(largest, min(pours), order.next_due(0, longest), order.next_deadline(0, longest))


def _overruns(orders: tuple[Order, ...], loads: Amounts, pour: Amounts) -> NDArray[np.bool_]:
    """Whether the pours before the last already take an order past its `finish_by`."""
    window = np.array([o.finish_by - o.start if o.finish_by < NO_LIMIT else np.inf for o in orders])
    apart = np.maximum(pour + [o.min_gap for o in orders], [o.spacing for o in orders])
    return np.asarray((loads - 1) * apart > window)


def _locked_cost(problem: Problem) -> float:
    driven = waited = 0
    for lock in problem.locks:
        driven += lock.arrive - lock.load_end
        if lock.return_to is not None and lock.return_at is not None:
            driven += lock.return_at - lock.wash_end
        waited += max(0, lock.trip.pour_start - lock.arrive - problem.orders[lock.trip.order].setup)
    return (problem.costs.travel * driven + problem.costs.truck_wait * waited) / 60
