"""The largest load that a plant can have poured before it is too old."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from solvers.derived.fleets import fleets
from solvers.derived.memo import once
from solvers.derived.times import lead_time, longest_lead
from solvers.problem import Problem, Truck

STEP = 250
"""A load that is cut down to be in time is a multiple of this, where that costs no trip."""


def fresh_volume(
    problem: Problem, plant: int, index: int, most: int, truck: Truck | None = None, slowed: int = 0
) -> int:
    """Up to `most`, on that truck or else the quickest that the order admits.

    The drive takes `slowed` seconds more than at the best time of day.
    """
    order, trucks = problem.orders[index], [truck] if truck else fleets(problem)[index].sizes
    if not trucks:
        return 0
    quickest = min(trucks, key=lambda truck: truck.unload_seconds)

    batching = problem.plants[plant]
    allowed = order.max_age - lead_time(problem, plant, index, 0) + batching.load_seconds - slowed

    def takes(volume: int) -> int:
        return batching.load_time(volume) + order.pour_time(volume, quickest)

    if takes(most) <= allowed:
        return most
    return bisect_right(range(1, most), allowed, key=takes) if takes(1) <= allowed else 0


class Freshness(NamedTuple):
    by_plant: list[int]
    """For an order's suppliers, nearest first: the largest load that is ever poured in time."""
    plain: int
    """So many of them, from the first on, can always send any load with twice the safety margin."""
    plain_age: int
    """The most that such a load is old when its pour begins."""


@once
def fresh_volumes(problem: Problem) -> dict[int, Freshness]:
    """By order whose loads are fitted, and that admits a truck."""
    found = {}
    for index, (order, fleet) in enumerate(zip(problem.orders, fleets(problem), strict=True)):
        if fleet.largest is None or not problem.is_fitted(index):
            continue
        most = order.load_size(fleet.largest, max(order.volume, order.plus_volume))
        slowest = order.pour_time(most, max(fleet.sizes, key=lambda truck: truck.unload_seconds))
        plants, allowed = problem.suppliers[index], order.max_age - 2 * problem.safety - slowest
        late = (n for n, p in enumerate(plants) if longest_lead(problem, p, index, most) > allowed)
        plain = next(late, len(plants))
        further = [fresh_volume(problem, plant, index, most) for plant in plants[plain:]]
        found[index] = Freshness([most] * plain + further, plain, allowed)
    return found
