"""The default `max_load` of a slow pour, and the limit on how many loads a day needs."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import replace

from app.conversion.resolver import Resolver
from app.schemas.limits import Limits
from solvers.checker.findings import amount, minutes
from solvers.derived.loads import fewest_loads, largest_load, most_loads
from solvers.problem import NO_LIMIT, Plant, Problem

STEP = 250
"""A default `max_load` is a multiple of this."""

SMALL_TRUCK_ALLOWANCE = 10
"""On its smallest trucks a day may need this many times the limit on loads: engines make room
for that many, though a plan seldom uses them."""


def with_default_max_loads(problem: Problem, unit: str, resolver: Resolver) -> Problem:
    orders = list(problem.orders)
    for index, order in enumerate(orders):
        paced_by_rate = order.rate is not None and order.unload_seconds is None
        if not paced_by_rate or order.max_load < NO_LIMIT or not problem.suppliers[index]:
            continue
        largest, most = largest_load(problem, index), _most_in_time(problem, index)
        if largest and 0 < most < largest.volume:
            orders[index] = replace(order, max_load=most)
            resolver.warnings.append(
                f"Order {order.id} is poured too slowly for a full truck: its max_load is set to "
                f"{amount(most)} {unit}, the most that is poured within {minutes(order.max_age)} "
                "of loading."
            )
    return problem if orders == list(problem.orders) else replace(problem, orders=tuple(orders))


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
    fewest, most = sum(fewest_loads(problem)), sum(most_loads(problem))
    if fewest > limits.loads:
        message = f"The orders need at least {fewest:,} loads, and the limit is {limits.loads:,}."
        resolver.fail("orders", message)
    elif most > (allowed := SMALL_TRUCK_ALLOWANCE * limits.loads):
        resolver.fail(
            "trucks",
            f"On the smallest trucks the orders need {most:,} loads, and the limit for that is "
            f"{allowed:,}. Leave those trucks out.",
        )
