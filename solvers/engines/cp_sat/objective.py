"""The cost, in the whole numbers that CP-SAT needs, and the way back from its bound to ours."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.problem import Costs, Order

Expr = Any
"""A whole number, or a variable, literal or linear expression of the model."""

LARGEST = 2**52
"""CP-SAT reports bounds as doubles, which hold whole numbers exactly up to here."""


@lru_cache(maxsize=1024)
def exact(weight: float) -> Fraction:
    """The decimal or simple fraction that was meant, not the double nearest to it."""
    simple = Fraction(weight).limit_denominator(10_000)
    return simple if math.isclose(simple, weight, rel_tol=1e-15) else Fraction(str(float(weight)))


def unserved_cost(costs: Costs, order: Order) -> Fraction:
    volume_cost = exact(costs.unserved_volume) * order.volume / 1000
    return exact(order.priority) * (volume_cost + exact(costs.unserved_order))


class Objective:
    """A sum of weight × amount, neither ever negative.

    The weights are scaled to whole numbers exactly where that fits in `LARGEST`. Otherwise they
    are rounded down, so that a bound on the scaled sum is still a bound on the cost.
    """

    def __init__(self) -> None:
        self._terms: list[tuple[Fraction, Expr, int]] = []
        self._scale = Fraction(1)

    def add(self, weight: Fraction, amount: Expr, most: int) -> None:
        if weight and most:
            self._terms.append((weight, amount, most))

    def minimize(self, model: CpModel, ceiling: float) -> None:
        self._scale = Fraction(math.lcm(*(weight.denominator for weight, _, _ in self._terms)))
        dearest = sum(weight * most for weight, _, most in self._terms)
        if dearest * self._scale > LARGEST:
            self._scale = Fraction(LARGEST) / dearest
        total = LinearExpr.weighted_sum(
            [amount for _, amount, _ in self._terms],
            [math.floor(weight * self._scale) for weight, _, _ in self._terms],
        )
        allowed = Fraction(ceiling + 1e-5 + 1e-12 * ceiling) * self._scale
        model.add(total <= min(math.floor(allowed), LARGEST))
        model.minimize(total)

    def cost_of(self, scaled: float) -> float:
        return float(math.floor(scaled + 0.25) / self._scale)
