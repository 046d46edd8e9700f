"""The dispatch problem, frozen.

Times and durations are whole seconds from an origin that the caller chooses, and may be negative.
Volumes are thousandths of the caller's unit, and rates thousandths an hour. Everything refers to
everything else by index. A *depot* is a plant or a yard: plants come first, so a plant's index is
also its depot index. A pump's reach is in millimetres.

The names of `solvers.limits`, `solvers.resources` and `solvers.traffic` are imported from here too.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solvers.limits import NO_LIMIT, NO_ROAD
from solvers.plan import Lock, Trip
from solvers.resources import (
    DEFAULT_LATENESS,
    NO_WORK_RULES,
    TENTATIVE_WAIT,
    Heading,
    Order,
    Plant,
    Pump,
    PumpHeading,
    Truck,
    Window,
    WorkRules,
    seconds_at_rate,
)
from solvers.traffic import NO_TRAFFIC, Period, Traffic

__all__ = [
    "DEFAULT_LATENESS",
    "NO_LIMIT",
    "NO_ROAD",
    "NO_WORK_RULES",
    "PRESETS",
    "TENTATIVE_WAIT",
    "Costs",
    "Heading",
    "Order",
    "Period",
    "Plant",
    "Problem",
    "Pump",
    "PumpHeading",
    "PumpRoads",
    "Roads",
    "Traffic",
    "Truck",
    "Window",
    "WorkRules",
    "seconds_at_rate",
]


@dataclass(frozen=True, slots=True)
class Costs:
    """Weights per whole unit of volume, per minute, or per order, truck or change."""

    unserved_volume: float = 1000.0
    unserved_order: float = 1000.0
    site_wait: float = 2.0
    truck_wait: float = 1.0
    travel: float = 1.0
    truck: float = 60.0
    change: float = 0.0
    paid_time: float = 1.0
    overtime: float = 0.5
    thin_margin: float = 3.0
    told_change: float = 0.0
    """On top of a `change` above 0, for taking a load from the driver who has been told of it."""

    def of_truck(self, truck: Truck) -> float:
        return self.truck if truck.cost is None else truck.cost


PRESETS = {
    "balanced": Costs(),
    "max_volume": Costs(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, paid_time=0.0, overtime=0.0, thin_margin=0.0),
    "min_site_wait": Costs(unserved_volume=1e7, unserved_order=1e7, site_wait=1000.0),
    "min_fleet": Costs(unserved_volume=1e7, unserved_order=1e7, truck=1e5),
    "producer": Costs(site_wait=4.0, truck_wait=0.5, travel=0.5, truck=30.0),
}


@dataclass(frozen=True, eq=False)
class Roads:
    """Normal driving seconds, or `NO_ROAD`. Neither symmetry nor the triangle inequality holds."""

    to_site: NDArray[np.int64]
    """By plant and order."""
    from_site: NDArray[np.int64]
    """By order and depot."""
    between: NDArray[np.int64]
    """By depot and depot."""

    def __post_init__(self) -> None:
        for table in (self.to_site, self.from_site, self.between):
            table.setflags(write=False)


@dataclass(frozen=True, eq=False)
class PumpRoads:
    """The roads that only pumps take. Where there is none, a pump drives by way of a plant."""

    rows: dict[int, int]
    """By order that is pumped, its row in `across` and its column in both tables."""
    from_depot: NDArray[np.int64]
    """By depot and site."""
    across: NDArray[np.int64]
    """By site and site."""


@dataclass(frozen=True, eq=False)
class Problem:
    plants: tuple[Plant, ...]
    trucks: tuple[Truck, ...]
    orders: tuple[Order, ...]
    roads: Roads
    yards: tuple[str, ...] = ()
    costs: Costs = field(default_factory=Costs)
    buffer: int = 0
    """Slack between a truck's return and its next loading."""
    now: int = -NO_LIMIT
    """No new loading, and no new drive from a depot, begins before this."""
    locks: tuple[Lock, ...] = ()
    """Trips that every plan holds as they are."""
    baseline: tuple[Trip, ...] = ()
    """The earlier plan, whole, that the `change` cost is measured against.

    A truck or plant that is gone since is -1 there.
    """
    fitted: bool = False
    """Whether a load may be smaller than its truck, its order and the volume left allow."""
    min_load: int = 0
    """It implies `fitted`."""
    safety: int = 0
    """The margin that is wanted against the age limit and against a cold joint."""
    pumps: tuple[Pump, ...] = ()
    pump_roads: PumpRoads | None = None
    told_until: int = -NO_LIMIT
    """Drivers have been told of the trips of `baseline` that load before this."""
    traffic: Traffic = NO_TRAFFIC

    def depot_id(self, depot: int) -> str:
        count = len(self.plants)
        return self.plants[depot].id if depot < count else self.yards[depot - count]

    def may_supply(self, plant: int, order: int) -> bool:
        """Whether the order allows the plant and the plant batches its mix, roads aside."""
        wanted, mixes = self.orders[order], self.plants[plant].mixes
        return (wanted.plants is None or plant in wanted.plants) and (
            wanted.mix is None or mixes is None or wanted.mix in mixes
        )

    @cached_property
    def suppliers(self) -> tuple[tuple[int, ...], ...]:
        """For each order, the plants that may supply it and have a road to it, nearest first."""
        return tuple(
            tuple(
                plant
                for plant in sorted(range(len(drives)), key=drives.__getitem__)
                if drives[plant] < NO_ROAD and self.may_supply(plant, order)
            )
            for order, drives in enumerate(self.roads.to_site.T.tolist())
        )

    @cached_property
    def lock_of(self) -> dict[Trip, Lock]:
        return {lock.trip: lock for lock in self.locks}

    @cached_property
    def begun(self) -> frozenset[int]:
        """The orders that have a locked trip, and so can no longer be left out whole."""
        return frozenset(lock.trip.order for lock in self.locks)

    @cached_property
    def follower(self) -> dict[int, int]:
        """By order, the one that goes on with its pour."""
        return {o.after: index for index, o in enumerate(self.orders) if o.after is not None}

    def pour_from(self, order: int) -> list[int]:
        """The order, and those that follow it in turn."""
        pour = [order]
        while pour[-1] in self.follower:
            pour.append(self.follower[pour[-1]])
        return pour

    @cached_property
    def joined_pours(self) -> list[list[int]]:
        """The pours that are made of several orders."""
        return [self.pour_from(i) for i in sorted(self.follower) if self.orders[i].after is None]

    @cached_property
    def pumped(self) -> dict[int, int]:
        """By order that needs a pump, the first order of its pour that does."""
        first = {index: index for index, order in enumerate(self.orders) if order.asks_for_pump}
        for pour in self.joined_pours:
            for before, after in pairwise(pour):
                if before in first:
                    first[after] = first[before]
        return first

    @cached_property
    def committed(self) -> frozenset[int]:
        """The begun and the promised orders, and the other firm ones of their pours.

        They are finished before any other is taken on.
        """
        orders = self.orders
        found = set(self.begun) | {index for index, order in enumerate(orders) if order.promised}
        for pour in self.joined_pours:
            if not found.isdisjoint(pour):
                found.update(index for index in pour if not orders[index].will_call)
        return frozenset(index for index in found if not orders[index].withdrawn)

    def is_fitted(self, order: int) -> bool:
        """Whether its loads may be less than full, as the rest of a begun pour always may."""
        return self.fitted or self.min_load > 0 or order in self.begun

    def least_load(self, index: int) -> int:
        """`min_load`, unless the order is smaller or its locked trips leave no way to keep it."""
        order = self.orders[index]
        if self.min_load == 0 or order.volume < self.min_load:
            return 0
        if (left := order.volume - self.locked_volume[index]) > 0 and index in self.begun:
            sizes = (order.load_size(truck, left) for truck in self.trucks if order.admits(truck))
            if -(-left // max(sizes, default=left)) * self.min_load > left:
                return 0
        return self.min_load

    @cached_property
    def locked_volume(self) -> Counter[int]:
        """By order."""
        volumes: Counter[int] = Counter()
        for lock in self.locks:
            volumes[lock.trip.order] += lock.trip.volume
        return volumes

    @cached_property
    def owed(self) -> dict[int, int]:
        """What each committed order must get: all, or the part that the earlier plan gave it."""
        planned: Counter[int] = Counter()
        for trip in self.baseline:
            planned[trip.order] += trip.volume
        orders = {index: self.orders[index] for index in self.committed}
        return {
            index: min(order.volume, planned[index])
            if order.allow_partial and planned[index]
            else order.volume
            for index, order in orders.items()
        }

    def with_orders(self, orders: list[int]) -> Problem:
        """The same day with these orders alone, renumbered, and no locks or baseline.

        Each stands by itself: one that followed another keeps only its need of that one's pump.
        """
        roads = Roads(
            self.roads.to_site[:, orders], self.roads.from_site[orders], self.roads.between
        )
        pump_roads = self.pump_roads
        if pump_roads:
            firsts = (
                (n, self.pumped[order]) for n, order in enumerate(orders) if order in self.pumped
            )
            pump_roads = replace(
                pump_roads, rows={n: pump_roads.rows[first] for n, first in firsts}
            )
        return replace(
            self,
            orders=tuple(map(self.by_itself, orders)),
            roads=roads,
            locks=(),
            baseline=(),
            pumps=tuple(replace(pump, heading=None) for pump in self.pumps),
            pump_roads=pump_roads,
        )

    def by_itself(self, index: int) -> Order:
        """The order as if it followed none, with the need of a pump that it takes over."""
        order = self.orders[index]
        while order.after is not None:
            before = self.orders[order.after]
            order = replace(
                order,
                after=before.after,
                pump_reach=max(order.pump_reach, before.pump_reach),
                pump=before.pump if order.pump is None else order.pump,
            )
        return order
