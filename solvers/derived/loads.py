"""How large an order's loads are, and how many it takes.

Engines plan *full* loads: each is as large as its truck, its order and the volume left allow.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.derived.fleets import fleets
from solvers.derived.memo import once
from solvers.problem import Order, Problem, Truck


class FullLoad(NamedTuple):
    volume: int
    pour_seconds: int


def full_load(order: Order, truck: Truck, left: int | None = None) -> FullLoad:
    """What the truck brings when `left` is still to come; with None, as the order's first load."""
    volume = order.load_size(truck, order.volume if left is None else left)
    return FullLoad(volume, order.pour_time(volume, truck))


def first_loads(problem: Problem, index: int, left: int | None = None) -> list[FullLoad]:
    """The order's next load on each size of truck that it admits."""
    return [full_load(problem.orders[index], truck, left) for truck in fleets(problem)[index].sizes]


def largest_load(problem: Problem, index: int) -> FullLoad | None:
    """None if the order admits no truck."""
    truck = fleets(problem)[index].largest
    return full_load(problem.orders[index], truck) if truck else None


def load_count(order: Order, truck: Truck | None, left: int | None = None) -> int:
    """The loads that bring `left`, or else the whole order, on trucks like this. None bring 0."""
    left = order.volume if left is None else left
    return -(-left // order.load_size(truck, left)) if truck and left > 0 else 0


@once
def outstanding(problem: Problem) -> list[int]:
    """By order, the volume that its locked trips leave to be planned."""
    left = [order.volume for order in problem.orders]
    for lock in problem.locks:
        left[lock.trip.order] = max(0, left[lock.trip.order] - lock.trip.volume)
    return left


@once
def fewest_loads(problem: Problem) -> list[int]:
    """By order, the loads that it takes on the largest truck that it admits, locked or not."""
    orders = zip(problem.orders, fleets(problem), strict=True)
    return [load_count(order, fleet.largest) for order, fleet in orders]


@once
def most_loads(problem: Problem) -> list[int]:
    """The same on the smallest."""
    orders = zip(problem.orders, fleets(problem), strict=True)
    return [load_count(order, fleet.smallest) for order, fleet in orders]


@once
def order_sizes(problem: Problem) -> list[int]:
    """By order, its loads on the day's largest truck, whether or not it admits that one.

    It is the measure by which time is shared out and neighbourhoods are sized.
    """
    largest = max(problem.trucks, key=lambda truck: truck.capacity, default=None)
    return [load_count(order, largest) for order in problem.orders]


def day_size(problem: Problem) -> int:
    return sum(order_sizes(problem))
