"""How large each order's loads can be, and so how many the day needs."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

import numpy as np

from app.conversion.resolver import Resolver
from app.schemas.limits import Limits
from solvers.checker.findings import amount, minutes
from solvers.problem import NO_LIMIT, Order, Plant, Problem, Truck

STEP = 250
"""A default `max_load` is a multiple of this."""

SMALL_TRUCK_ALLOWANCE = 10
"""On its smallest trucks a day may need this many times the limit on loads: engines make room
for that many, though a plan seldom uses them."""


class Fleet:
    """Finds an order's trucks without a pass over every truck in Python."""

    def __init__(self, trucks: tuple[Truck, ...]) -> None:
        working = [truck for truck in trucks if not truck.out_of_service]
        self._capacities = np.array([truck.capacity for truck in working], dtype=np.int64)
        self._having: defaultdict[str, set[int]] = defaultdict(set)
        for index, truck in enumerate(working):
            for feature in truck.features:
                self._having[feature].add(index)

    def capacity_range(self, order: Order) -> tuple[int, int] | None:
        """Of the trucks that the order admits, the smallest and largest capacity."""
        sizes = self._capacities
        if order.requires:
            sizes = sizes[list(set.intersection(*(self._having[f] for f in order.requires)))]
        sizes = sizes[sizes <= order.max_truck_capacity]
        return (int(sizes.min()), int(sizes.max())) if len(sizes) else None


def with_default_max_loads(problem: Problem, unit: str, resolver: Resolver) -> Problem:
    fleet, orders = Fleet(problem.trucks), list(problem.orders)
    for index, order in enumerate(orders):
        paced_by_rate = order.rate is not None and order.unload_seconds is None
        if not paced_by_rate or order.max_load < NO_LIMIT or not problem.suppliers[index]:
            continue
        sizes = fleet.capacity_range(order)
        most = _most_in_time(problem, index)
        if sizes and 0 < most < min(sizes[1], order.volume):
            orders[index] = replace(order, max_load=most)
            resolver.warnings.append(
                f"Order {order.id} is poured too slowly for a full truck: its max_load is set to "
                f"{amount(most)} {unit}, the most that is poured within {minutes(order.max_age)} "
                "of loading."
            )
    return replace(problem, orders=tuple(orders))


def _most_in_time(problem: Problem, index: int) -> int:
    order, drives = problem.orders[index], problem.roads.to_site[:, index]
    nearest = int(drives[problem.suppliers[index][0]])
    allowed = order.max_age - nearest - order.setup

    def most_from(plant: Plant) -> int:
        def takes(volume: int) -> int:
            return plant.load_time(volume) + order.pour_time(volume, problem.trucks[0])

        return STEP * bisect_right(range(STEP, order.volume + STEP, STEP), allowed, key=takes)

    tied = (problem.plants[p] for p in problem.suppliers[index] if drives[p] == nearest)
    return max(map(most_from, {(p.load_seconds, p.rate): p for p in tied}.values()))


def check_load_count(problem: Problem, limits: Limits, resolver: Resolver) -> None:
    fleet, fewest, most = Fleet(problem.trucks), 0, 0
    for order in problem.orders:
        if sizes := fleet.capacity_range(order):
            most += -(-order.volume // min(sizes[0], order.max_load))
            fewest += -(-order.volume // min(sizes[1], order.max_load))
    if fewest > limits.loads:
        message = f"The orders need at least {fewest:,} loads, and the limit is {limits.loads:,}."
        resolver.fail("orders", message)
    elif most > (allowed := SMALL_TRUCK_ALLOWANCE * limits.loads):
        resolver.fail(
            "trucks",
            f"On the smallest trucks the orders need {most:,} loads, and the limit for that is "
            f"{allowed:,}. Leave those trucks out.",
        )
