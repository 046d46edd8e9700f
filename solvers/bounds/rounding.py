"""Costs come in steps, so a bound can be rounded up to the next of them."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from solvers.derived.kinds import ADMISSION, DEPOTS, HOURS, truck_kinds
from solvers.derived.memo import once
from solvers.features import Takes
from solvers.problem import NO_LIMIT, NO_ROAD, Problem

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now promised_orders"
)
"""Of `now`, it takes no truck's heading; nor does it take a baseline, even if changes are free.

It does not relax: a cost that it does not know need not be a multiple of the step.
"""


@once
def cost_step(problem: Problem) -> float:
    """An amount that divides the cost of every plan of full loads, or 0 if none is known."""
    if (
        TAKES.declined(problem)
        or problem.baseline
        or any(truck.heading for truck in problem.trucks)
    ):
        return 0.0
    costs, roads = problem.costs, problem.roads
    drives = np.concatenate([roads.to_site, roads.from_site, roads.between], axis=None)
    drive = int(np.gcd.reduce(drives[drives < NO_ROAD]))
    terms = [_exact(costs.travel) * drive / 60, _exact(costs.truck), _exact(costs.truck_wait) / 60]
    kinds = truck_kinds(problem.trucks, *DEPOTS, *HOURS, *ADMISSION, "unload_seconds")
    trucks = [problem.trucks[kind[0]] for kind in kinds]
    volumes: dict[float, int] = {}
    for order in problem.orders:
        # What is missing of an order is all of it, less the full loads of a part delivery.
        sizes = [order.load_size(t, NO_LIMIT) for t in trucks] if order.allow_partial else []
        volumes[order.priority] = math.gcd(volumes.get(order.priority, 0), order.volume, *sizes)
    for priority, volume in volumes.items():
        amounts = (
            _exact(costs.unserved_volume) * volume / 1000,
            _exact(costs.unserved_order),
            _exact(costs.site_wait) / 60,
        )
        terms += [_exact(priority) * amount for amount in amounts]
    denominator = math.lcm(*(term.denominator for term in terms))
    return math.gcd(*(int(term * denominator) for term in terms)) / denominator


def round_up(bound: float, step: float) -> float:
    """The least multiple of `step` that is not below `bound`, allowing for floating-point error."""
    if math.isinf(bound):
        return bound
    safe = bound - 1e-6 - 1e-12 * abs(bound)
    return max(0.0, round(math.ceil(safe / step) * step if step > 1e-6 else safe, 6))


def proving_bound(cost: float, step: float) -> float:
    """A bound above this rounds up to `cost`, with a margin for floating-point error."""
    return cost - step + 1e-3


def _exact(weight: float) -> Fraction:
    return Fraction(str(weight))
