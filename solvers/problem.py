"""The dispatch problem, frozen.

Times and durations are whole seconds from an origin that the caller chooses, and may be negative.
Volumes are thousandths of the caller's unit, and rates thousandths an hour. Everything refers to
everything else by index. A *depot* is a plant or a yard: plants come first, so a plant's index is
also its depot index.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.plan import Lock, Trip

NO_LIMIT = 10**9
"""A time, duration or volume that never binds; negated, the time before which nothing happens."""

NO_ROAD = NO_LIMIT
"""The driving time between two places that no road joins."""

DEFAULT_LATENESS = 30 * 60
"""How long after it is due a pour may begin, where its order states no largest gap."""


def seconds_at_rate(volume: int, rate: int) -> int:
    """How long `volume` takes at `rate` an hour, rounded up to the second."""
    return -(-volume * 3600 // rate)


@dataclass(frozen=True, slots=True)
class Window:
    """A stretch of downtime. Work may end at its start and begin at its end."""

    start: int
    end: int

    def overlaps(self, start: int, end: int) -> bool:
        return start < self.end and end > self.start


@dataclass(frozen=True, slots=True)
class Plant:
    id: str
    opens: int = -NO_LIMIT
    closes: int = NO_LIMIT
    bays: int = 1
    load_seconds: int = 300
    rate: int | None = None
    mixes: frozenset[str] | None = None
    downtime: tuple[Window, ...] = ()

    def load_time(self, volume: int) -> int:
        """Seconds in the bay. A loading of no length needs no bay."""
        return self.load_seconds + (seconds_at_rate(volume, self.rate) if self.rate else 0)


@dataclass(frozen=True, slots=True)
class Heading:
    """A truck's first drive, from its start to a plant, once it has set out."""

    plant: int
    leaves: int
    arrives: int


@dataclass(frozen=True, slots=True)
class Truck:
    id: str
    capacity: int
    start: int | None = None
    """A depot; None where the truck's day begins at the plant of its first load."""
    end: int | None = None
    """A depot; None means `start`, and failing that the plant of the last load."""
    available_from: int = -NO_LIMIT
    available_until: int = NO_LIMIT
    unload_seconds: int = 900
    features: frozenset[str] = frozenset()
    downtime: tuple[Window, ...] = ()
    out_of_service: bool = False
    """It keeps its locked trips and takes no others."""
    heading: Heading | None = None

    @property
    def home(self) -> int | None:
        """The depot where its day ends, or None for the plant of its last load."""
        return self.start if self.end is None else self.end

    def first_departure(self, earliest: int, seconds: int) -> int:
        """The first time from `earliest` on at which a drive that long misses its downtime."""
        if 0 < seconds < NO_ROAD:
            for window in sorted(self.downtime, key=lambda window: window.start):
                if window.overlaps(earliest, earliest + seconds):
                    earliest = window.end
        return earliest

    def last_departure(self, latest: int, seconds: int) -> int:
        """The last such time up to `latest`."""
        if 0 < seconds < NO_ROAD:
            for window in sorted(self.downtime, key=lambda window: -window.end):
                if window.overlaps(latest, latest + seconds):
                    latest = window.start - seconds
        return latest


@dataclass(frozen=True, slots=True)
class Order:
    id: str
    volume: int
    start: int
    latest_start: int = NO_LIMIT
    finish_by: int = NO_LIMIT
    unload_seconds: int | None = None
    rate: int | None = None
    min_gap: int = 0
    spacing: int = 0
    max_gap: int | None = None
    """None allows `DEFAULT_LATENESS` past due."""
    max_age: int = 90 * 60
    max_truck_wait: int = NO_LIMIT
    setup: int = 0
    wash: int = 0
    mix: str | None = None
    plants: frozenset[int] | None = None
    single_plant: bool = False
    requires: frozenset[str] = frozenset()
    max_truck_capacity: int = NO_LIMIT
    max_load: int = NO_LIMIT
    allow_partial: bool = False
    priority: float = 1.0
    promised: bool = False
    """It goes before orders that are not, and late rather than not at all."""

    def pour_time(self, volume: int, truck: Truck) -> int:
        if self.unload_seconds is not None:
            return self.unload_seconds
        return seconds_at_rate(volume, self.rate) if self.rate else truck.unload_seconds

    def next_due(self, pour_start: int, pour_end: int) -> int:
        """When the pour after this one is due. It never begins earlier."""
        return max(pour_end + self.min_gap, pour_start + self.spacing)

    def next_deadline(self, pour_start: int, pour_end: int) -> int:
        """The latest that the pour after this one can begin with no cold joint."""
        if self.max_gap is None:
            return self.next_due(pour_start, pour_end) + DEFAULT_LATENESS
        return pour_end + self.max_gap

    def admits(self, truck: Truck) -> bool:
        return (
            truck.capacity <= self.max_truck_capacity
            and self.requires <= truck.features
            and not truck.out_of_service
        )

    def load_size(self, truck: Truck, remaining: int) -> int:
        """What `truck` carries when `remaining` is still to be delivered."""
        return min(truck.capacity, self.max_load, remaining)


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


PRESETS = {
    "balanced": Costs(),
    "max_volume": Costs(1.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    "min_site_wait": Costs(unserved_volume=1e7, unserved_order=1e7, site_wait=1000.0),
    "min_fleet": Costs(unserved_volume=1e7, unserved_order=1e7, truck=1e5),
}


@dataclass(frozen=True, eq=False)
class Roads:
    """Driving seconds, or `NO_ROAD`. Neither symmetry nor the triangle inequality holds."""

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
    def committed(self) -> frozenset[int]:
        """The begun and the promised orders. They are finished before any other is taken on."""
        return self.begun | {index for index, order in enumerate(self.orders) if order.promised}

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
        """The same day with these orders alone, renumbered, and no locks or baseline."""
        roads = Roads(
            self.roads.to_site[:, orders], self.roads.from_site[orders], self.roads.between
        )
        kept = tuple(self.orders[order] for order in orders)
        return replace(self, orders=kept, roads=roads, locks=(), baseline=())
