"""How large an order's loads are, and how many it takes.

A *full* load is as large as its truck, its order and the volume left allow. A *fitted* one may be
smaller.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.derived.fleets import fleets
from solvers.derived.freshness import fresh_volumes
from solvers.derived.memo import once
from solvers.problem import Order, Problem, Truck

SPARE_LOADS = 24
"""An order's fitted loads may be so many more than its best plant needs, or else twice as many."""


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
    """By order, the firm volume that its locked trips leave to be planned."""
    return [
        0 if order.withdrawn else max(0, order.volume - problem.locked_volume[index])
        for index, order in enumerate(problem.orders)
    ]


@once
def plus_outstanding(problem: Problem) -> list[int]:
    """The same of the plus volume."""
    beyond = (problem.locked_volume[i] - order.volume for i, order in enumerate(problem.orders))
    return [
        0 if order.withdrawn else max(0, order.plus_volume - max(0, taken))
        for order, taken in zip(problem.orders, beyond, strict=True)
    ]


@once
def fewest_loads(problem: Problem) -> list[int]:
    """By order, the loads that it takes on the largest truck that it admits, locked or not."""
    orders = zip(problem.orders, fleets(problem), strict=True)
    return [0 if order.withdrawn else load_count(order, fleet.largest) for order, fleet in orders]


@once
def most_loads(problem: Problem) -> list[int]:
    """The same on the smallest."""
    orders = zip(problem.orders, fleets(problem), strict=True)
    return [0 if order.withdrawn else load_count(order, fleet.smallest) for order, fleet in orders]


class Room(NamedTuple):
    """How many loads the search allows for an order's outstanding and plus volume."""

    usual: int
    """On its smallest truck, from its best plant."""
    most: int
    """Fitted loads are smaller still from a further plant, in a rush hour, or with a margin."""


@once
def load_room(problem: Problem) -> list[Room]:
    rooms = []
    for index, (order, fleet) in enumerate(zip(problem.orders, fleets(problem), strict=True)):
        parts = outstanding(problem)[index], plus_outstanding(problem)[index]
        if fleet.smallest is None or not any(parts) or not problem.suppliers[index]:
            rooms.append(Room(0, 0))
            continue
        sizes = [order.load_size(fleet.smallest, max(parts))]
        if problem.is_fitted(index):
            fresh = fresh_volumes(problem)[index]
            sizes = [min(sizes[0], volume) for volume in fresh.by_plant if volume > 0] or sizes
        usual = most = sum(-(-part // max(*sizes, problem.least_load(index))) for part in parts)
        if problem.is_fitted(index):
            most = usual + max(usual, SPARE_LOADS)
            is_plain = fresh.plain == len(fresh.by_plant)
            # A jam may cut a load down to any size.
            if is_plain or not problem.traffic:
                smallest = min(sizes) if is_plain else (min(sizes) + 1) // 2
                most = min(most, sum(-(-part // smallest) + 1 for part in parts if part))
        rooms.append(Room(usual, most))
    return rooms


@once
def order_sizes(problem: Problem) -> list[int]:
    """By order, its loads on the day's largest truck, whether or not it admits that one.

    It is the measure by which time is shared out and neighbourhoods are sized.
    """
    largest = max(problem.trucks, key=lambda truck: truck.capacity, default=None)
    return [0 if order.withdrawn else load_count(order, largest) for order in problem.orders]


def day_size(problem: Problem) -> int:
    return sum(order_sizes(problem))
