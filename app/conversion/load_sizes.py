"""The limits on the size of a load, and on how many loads a day needs."""

from __future__ import annotations

from dataclasses import replace

from app.conversion.resolver import Resolver
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from solvers.checker.findings import amount, minutes
from solvers.derived.fleets import fleets
from solvers.derived.freshness import STEP, fresh_volume
from solvers.derived.loads import fewest_loads, largest_load, load_count, load_room, most_loads
from solvers.problem import NO_LIMIT, Problem, seconds_at_rate

SMALL_TRUCK_ALLOWANCE = 10
"""On its smallest trucks a day may need this many times the limit on loads: engines make room
for that many, though a plan seldom uses them."""


def with_default_max_loads(problem: Problem, unit: str, resolver: Resolver) -> Problem:
    orders = list(problem.orders)
    for index, order in enumerate(orders):
        paced_by_rate = order.rate is not None and order.unload_seconds is None
        if not paced_by_rate or order.max_load < NO_LIMIT or not problem.suppliers[index]:
            continue
        if problem.is_fitted(index) or order.withdrawn:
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
    drives, plants = problem.roads.to_site[:, index], problem.suppliers[index]
    nearest = (plant for plant in plants if drives[plant] == drives[plants[0]])
    alike = {replace(problem.plants[plant], id=""): plant for plant in nearest}
    enough = problem.orders[index].volume + STEP

    def most(slowed: int) -> int:
        volume = max(fresh_volume(problem, p, index, enough, slowed=slowed) for p in alike.values())
        return volume - volume % STEP

    if not problem.traffic:
        return most(0)
    order, drive = problem.orders[index], int(drives[plants[0]])
    first, least = order.start - order.setup, problem.traffic.least_seconds(drive)
    last = first + seconds_at_rate(order.volume, order.rate or NO_LIMIT)
    as_due = most(problem.traffic.longest_between(first, last, drive) - least)
    usual = most(drive - least) or most(0)
    # A jam that more than halves every load of the order is better waited out.
    return as_due if 2 * as_due >= usual else usual


def check_min_load(problem: Problem, request: PlanRequest, resolver: Resolver) -> None:
    if not (least := problem.min_load):
        return
    if request.load_sizing == "full":
        resolver.fail("load_sizing", "A min_load needs fitted loads. Leave this out, or that.")
    if least > (largest := max(truck.capacity for truck in problem.trucks)):
        resolver.fail("min_load", f"This is more than the largest truck holds ({amount(largest)}).")
        return
    for index, order in enumerate(problem.orders):
        if order.withdrawn or order.volume < least:
            continue
        for field in ("max_load", "max_truck_capacity"):
            if getattr(order, field) < least:
                message = f"This is less than min_load ({amount(least)})."
                resolver.fail(f"orders[{index}].{field}", message)
        if 0 < order.plus_volume < least:
            resolver.warnings.append(
                f"The plus volume of order {order.id} is less than min_load, and gets no load."
            )


def check_load_count(problem: Problem, limits: Limits, resolver: Resolver) -> None:
    fewest, most = sum(fewest_loads(problem)), sum(most_loads(problem))
    for order, fleet in zip(problem.orders, fleets(problem), strict=True):
        if not order.withdrawn:
            fewest += load_count(order, fleet.largest, order.plus_volume)
            most += load_count(order, fleet.smallest, order.plus_volume)
    if fewest > limits.loads:
        message = f"The orders need at least {fewest:,} loads, and the limit is {limits.loads:,}."
        resolver.fail("orders", message)
    elif most > (allowed := SMALL_TRUCK_ALLOWANCE * limits.loads):
        resolver.fail(
            "trucks",
            f"On the smallest trucks the orders need {most:,} loads, and the limit for that is "
            f"{allowed:,}. Leave those trucks out.",
        )
    elif (small := sum(room.usual for room in load_room(problem))) > allowed:
        resolver.fail(
            "orders",
            f"In loads that are poured in time the orders need {small:,}, and the limit for that "
            f"is {allowed:,}.",
        )
