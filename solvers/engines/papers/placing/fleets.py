"""Which trucks each order admits, and the order in which trucks are tried."""

from __future__ import annotations

from collections import Counter
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Order, Problem, Truck


class Fleet(NamedTuple):
    admitted: NDArray[np.bool_]
    """By truck."""
    sizes: Counter[Truck]
    """Those trucks counted by capacity and unloading time, which are all that shape a pour."""


def fleets(problem: Problem) -> list[Fleet]:
    """By order. Each is worked out once for all the orders that ask the same of a truck."""
    sizes = [Truck("", t.capacity, unload_seconds=t.unload_seconds) for t in problem.trucks]
    known: dict[tuple[frozenset[str], int], Fleet] = {}

    def fleet(order: Order) -> Fleet:
        asks = order.requires, order.max_truck_capacity
        if asks not in known:
            admitted = [order.admits(truck) for truck in problem.trucks]
            known[asks] = Fleet(np.array(admitted), Counter(compress(sizes, admitted)))
        return known[asks]

    return [fleet(order) for order in problem.orders]


def truck_rank(truck: Truck) -> tuple[object, ...]:
    """Sorts trucks by what they are, so that no choice depends on how a request lists them."""
    depots = [-1 if depot is None else depot for depot in (truck.start, truck.home)]
    return (
        truck.out_of_service,
        -truck.capacity,
        truck.unload_seconds,
        sorted(truck.features),
        truck.available_from,
        -truck.available_until,
        sorted((window.start, window.end) for window in truck.downtime),
        *depots,
    )
