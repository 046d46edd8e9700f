"""The trucks that each order admits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.derived.kinds import (
    ADMISSION,
    DEPOTS,
    HOURS,
    first_of_kind,
    groups,
    traits,
    truck_kinds,
)
from solvers.derived.memo import once
from solvers.problem import Order, Problem, Truck

_NEEDS = traits(
    Order,
    *("volume", "start", "latest_start", "finish_by", "unload_seconds", "rate", "min_gap"),
    *("spacing", "max_gap", "max_age", "max_truck_wait", "setup", "wash", "mix", "plants"),
    *("single_plant", "max_load", "allow_partial", "priority", "promised", "plant_costs"),
    *("pump_reach", "pump", "after", "will_call", "plus_volume", "withdrawn"),
)
"""What an order asks of a truck: every field but those that `Order.admits` is known not to read."""


class Fleet(NamedTuple):
    """The trucks that an order admits."""

    admitted: NDArray[np.bool_]
    """By truck."""
    sizes: list[Truck]
    """The first of each kind that carries and pours a load alike, in the problem's order."""
    counts: list[int]
    """How many there are of each of `sizes`."""
    smallest: Truck | None
    largest: Truck | None
    """Of the largest, the quickest to unload. Both are None if it admits no truck."""


@once
def fleets(problem: Problem) -> list[Fleet]:
    """By order. Orders that ask the same of a truck share one."""
    trucks = problem.trucks
    firsts, equipment = np.unique(
        np.array(first_of_kind(truck_kinds(trucks, *DEPOTS, *HOURS)), int), return_inverse=True
    )
    equipped = [trucks[index] for index in firsts]
    size_of = np.array(first_of_kind(truck_kinds(trucks, *DEPOTS, *HOURS, *ADMISSION)), int)
    by_order: dict[int, Fleet] = {}
    for alike in groups(map(_NEEDS, problem.orders)):
        admits = problem.orders[alike[0]].admits
        admitted = np.fromiter(map(admits, equipped), np.bool_, len(equipped))[equipment]
        by_order |= dict.fromkeys(alike, _fleet(trucks, admitted, size_of))
    return [by_order[index] for index in range(len(problem.orders))]


def _fleet(
    trucks: tuple[Truck, ...], admitted: NDArray[np.bool_], size_of: NDArray[np.int64]
) -> Fleet:
    admitted.setflags(write=False)
    indices = np.flatnonzero(admitted)
    _, firsts, counts = np.unique(size_of[indices], return_index=True, return_counts=True)
    listed = np.argsort(firsts)
    sizes = [trucks[index] for index in indices[firsts[listed]].tolist()]
    smallest = min(sizes, key=lambda truck: truck.capacity, default=None)
    largest = max(sizes, key=lambda truck: (truck.capacity, -truck.unload_seconds), default=None)
    return Fleet(admitted, sizes, counts[listed].tolist(), smallest, largest)


def admitted_trucks(problem: Problem) -> NDArray[np.bool_]:
    """By order and truck, whether the one admits the other."""
    rows = [fleet.admitted for fleet in fleets(problem)]
    return np.array(rows, np.bool_).reshape(len(problem.orders), len(problem.trucks))


def trucks_for(problem: Problem, order: int) -> list[Truck]:
    return [problem.trucks[index] for index in np.flatnonzero(fleets(problem)[order].admitted)]
