"""What both kernels need to know of the trucks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Problem, Truck


def truck_kinds(problem: Problem) -> list[int]:
    """For each truck, the index of the first that differs from it in name alone."""
    firsts: dict[Truck, int] = {}
    return [
        firsts.setdefault(replace(truck, id=""), index)
        for index, truck in enumerate(problem.trucks)
    ]


def admitted_trucks(problem: Problem) -> NDArray[np.bool_]:
    """By order and truck, whether the one admits the other."""
    by_needs: dict[tuple[frozenset[str], int], NDArray[np.bool_]] = {}
    rows = []
    for order in problem.orders:
        needs = order.requires, order.max_truck_capacity
        if needs not in by_needs:
            by_needs[needs] = np.array([order.admits(truck) for truck in problem.trucks])
        rows.append(by_needs[needs])
    return np.array(rows)
