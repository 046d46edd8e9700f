"""The cost, in the whole numbers that CP-SAT needs, and the way back from its bound to ours."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.problem import Costs, Order

Expr = Any
"""A whole number, or a variable, literal or linear expression of the model."""

Reader = Callable[[Expr], int]
"""Gives an expression's value in a solution."""

LARGEST = 2**52
"""CP-SAT reports bounds as doubles, which hold whole numbers exactly up to here."""


@lru_cache(maxsize=1024)
def rational(weight: float) -> Fraction:
    """The decimal or simple fraction that was meant, not the double nearest to it."""
    simple = Fraction(weight).limit_denominator(10_000)
    return simple if math.isclose(simple, weight, rel_tol=1e-15) else Fraction(str(float(weight)))


def unserved_cost(costs: Costs, order: Order) -> Fraction:
    """What leaving the whole order costs: `solvers.cost.shortfall_cost`, with no rounding."""
    per_volume, per_order = _shortfall_weights(costs, order)
    return per_volume * order.volume + per_order


def _shortfall_weights(costs: Costs, order: Order) -> tuple[Fraction, Fraction]:
    priority = rational(order.priority)
    per_volume = rational(costs.unserved_volume) / 1000
    return priority * per_volume, priority * rational(costs.unserved_order)


class Objective:
    """A sum of weight × amount, neither ever negative.

    The weights are scaled to whole numbers exactly where that fits in `LARGEST`. Otherwise they
    are rounded down, so that a bound on the scaled sum is still a bound on the cost.
    """

    def __init__(self) -> None:
        self._terms: list[tuple[Fraction, Expr, int]] = []
        self._scale = Fraction(1)

    def add(self, weight: Fraction, amount: Expr, most: int) -> None:
        """`most` is the largest value that the amount can take."""
        if weight and most:
            self._terms.append((weight, amount, most))

    def add_shortfall(self, costs: Costs, order: Order, missing: Expr, is_short: Expr) -> None:
        """Charge for an order's `missing` volume, and for the order if `is_short` is 1."""
        per_volume, per_order = _shortfall_weights(costs, order)
        self.add(per_volume, missing, order.volume)
        self.add(per_order, is_short, 1)

    def minimize(self, model: CpModel, cutoff: float) -> None:
        """Also rules out what costs more than `cutoff`, allowing for floating-point error."""
        self._scale = Fraction(math.lcm(*(weight.denominator for weight, _, _ in self._terms)))
        dearest = sum(weight * most for weight, _, most in self._terms)
        if dearest * self._scale > LARGEST:
            self._scale = Fraction(LARGEST) / dearest
        total = LinearExpr.weighted_sum(
            [amount for _, amount, _ in self._terms],
            [math.floor(weight * self._scale) for weight, _, _ in self._terms],
        )
        allowed = Fraction(cutoff + 1e-5 + 1e-12 * cutoff) * self._scale
        model.add(total <= min(math.floor(allowed), LARGEST))
        model.minimize(total)

    def cost_of(self, scaled: float) -> float:
        """The cost that a value of the scaled sum stands for."""
        return float(math.floor(scaled + 0.25) / self._scale)
