"""The largest load that a plant can have poured before it is too old."""

from __future__ import annotations

from bisect import bisect_right

from solvers.derived.fleets import fleets
from solvers.derived.times import lead_time
from solvers.problem import Problem

STEP = 250
"""A load that is cut down to be in time is a multiple of this, where that costs no trip."""


def fresh_volume(problem: Problem, plant: int, index: int, most: int, margin: int = 0) -> int:
    """Up to `most`, on the quickest truck that the order admits, and with `margin` to spare."""
    order, trucks = problem.orders[index], fleets(problem)[index].sizes
    if not trucks:
        return 0
    quickest = min(trucks, key=lambda truck: truck.unload_seconds)

    def age(volume: int) -> int:
        return lead_time(problem, plant, index, volume) + order.pour_time(volume, quickest)

    allowed = order.max_age - margin
    if age(most) <= allowed:
        return most
    return bisect_right(range(1, most), allowed, key=age) if age(1) <= allowed else 0
