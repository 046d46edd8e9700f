"""The steps to an allocation, each better than the last."""

from __future__ import annotations

from collections.abc import Iterator

from solvers.allocation import NAME, TAKES, Allocation
from solvers.allocation.insertion import insert_orders
from solvers.allocation.prices import Prices
from solvers.problem import Problem
from solvers.stop import Stop

_LARGEST = 50_000
"""Kinds of truck × plants × orders. A MILP beyond this takes gigabytes and gains nothing."""


def allocations(problem: Problem, stop: Stop) -> Iterator[Allocation]:
    """A quick allocation, and then the MILP's if there is time and it is not too large.

    Raises `Declined` at once if the model does not take the day.
    """
    TAKES.require(problem, NAME)
    return _improving(problem, stop)


def _improving(problem: Problem, stop: Stop) -> Iterator[Allocation]:
    prices = Prices(problem)
    routes = insert_orders(prices, stop)
    yield prices.allocation(routes)
    size = len(prices.kinds) * problem.roads.to_site.size
    if 0 < size <= _LARGEST and not stop.reached():
        # Imported here, so that the quick answer does not wait for OR-Tools.
        from solvers.allocation.milp import solve_milp

        yield solve_milp(prices, routes, stop)
