"""Costs come in steps, so a bound can be rounded up to the next of them."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from solvers.problem import NO_ROAD, Problem


def cost_step(problem: Problem) -> float:
    """An amount that divides the cost of every plan of full loads, or 0 if none is known."""
    if problem.locks or problem.baseline or any(truck.heading for truck in problem.trucks):
        return 0.0
    costs, roads = problem.costs, problem.roads
    drives = np.concatenate([roads.to_site, roads.from_site, roads.between], axis=None)
    drive = int(np.gcd.reduce(drives[drives < NO_ROAD]))
    terms = [_exact(costs.travel) * drive / 60, _exact(costs.truck), _exact(costs.truck_wait) / 60]
    capacities = {truck.capacity for truck in problem.trucks}
    volumes: dict[float, int] = {}
    for order in problem.orders:
        sizes = [min(size, order.max_load) for size in capacities] if order.allow_partial else []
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


def _exact(weight: float) -> Fraction:
    return Fraction(str(weight))
