"""`solvers.derived.times.lead_time` for many loads and plants at once, as arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.derived.memo import once
from solvers.problem import NO_LIMIT, Problem

Table = NDArray[np.int64]

NO_LEAD = 4 * NO_LIMIT
"""From a plant that cannot supply the order. Added to -NO_LIMIT, it still misses every limit."""


@once
def supplying(problem: Problem) -> NDArray[np.bool_]:
    """By order and plant, whether the plant is one of the order's suppliers."""
    table = np.zeros((len(problem.orders), len(problem.plants)), dtype=bool)
    for order, plants in enumerate(problem.suppliers):
        table[order, plants] = True
    table.setflags(write=False)
    return table


def load_times(problem: Problem, volumes: Table) -> Table:
    """By load and plant, the seconds in the bay."""
    sizes, size_of = np.unique(volumes, return_inverse=True)
    by_size = [[plant.load_time(size) for plant in problem.plants] for size in sizes.tolist()]
    return np.array(by_size, dtype=np.int64)[size_of]


def lead_times(problem: Problem, orders: Table, volumes: Table) -> Table:
    """By load and plant, for loads of these orders and volumes, whether or not it supplies them."""
    setups = np.array([[order.setup] for order in problem.orders], dtype=np.int64)
    preparing = np.array([plant.prepare_seconds for plant in problem.plants], dtype=np.int64)
    return load_times(problem, volumes) + (problem.roads.to_site.T + setups + preparing)[orders]


def least_leads(problem: Problem) -> Table:
    """By order and plant, a lead time that no load is quicker than: that of an empty one."""
    orders = np.arange(len(problem.orders))
    return np.where(supplying(problem), lead_times(problem, orders, 0 * orders), NO_LEAD)
