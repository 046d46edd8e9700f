"""The dispatch problem, frozen.

Times and durations are whole seconds from an origin that the caller chooses, and may be negative.
Volumes are thousandths of the caller's unit, and rates thousandths an hour. Everything refers to
everything else by index. A *depot* is a plant or a yard: plants come first, so a plant's index is
also its depot index. A pump's reach is in millimetres.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solvers.plan import Lock, Trip

NO_LIMIT = 10**9
"""A time, duration or volume that never binds; negated, the time before which nothing happens."""

NO_ROAD = NO_LIMIT
"""The driving time between two places that no road joins."""

DEFAULT_LATENESS = 30 * 60
"""How long after it is due a pour may begin, where its order states no largest gap."""

TENTATIVE_WAIT = 0.1
"""What the site's wait for a tentative load weighs, against that for a firm one."""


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
    prepare_seconds: int = 0
    """After loading and off the bay, before the truck drives away."""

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
class WorkRules:
    """What a driver may work, and is paid."""

    start_seconds: int = 0
    """Checks before the truck first moves or loads."""
    end_seconds: int = 0
    """Washout once it is back at its end."""
    guarantee: int = 0
    overtime_after: int = NO_LIMIT
    max_shift: int = NO_LIMIT
    break_seconds: int = 0
    break_after: int = NO_LIMIT
    """The longest stretch of a shift with no break."""


NO_WORK_RULES = WorkRules()


class _Vehicle:
    __slots__ = ()
    downtime: tuple[Window, ...]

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
class Truck(_Vehicle):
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
    work_rules: WorkRules | None = None
    """With None its driver's time is not paid for."""
    cost: float | None = None
    """For being used at all, in place of `Costs.truck`."""

    @property
    def home(self) -> int | None:
        """The depot where its day ends, or None for the plant of its last load."""
        return self.start if self.end is None else self.end

    @property
    def rules(self) -> WorkRules:
        return self.work_rules or NO_WORK_RULES


@dataclass(frozen=True, slots=True)
class PumpHeading:
    """The site that a pump has set out for, before any load for it has."""

    order: int
    arrives: int


@dataclass(frozen=True, slots=True)
class Pump(_Vehicle):
    id: str
    reach: int
    start: int | None = None
    """The depot that it leaves and returns to; None where it appears at its first site."""
    available_from: int = -NO_LIMIT
    available_until: int = NO_LIMIT
    downtime: tuple[Window, ...] = ()
    out_of_service: bool = False
    setup: int = 45 * 60
    wash: int = 30 * 60
    heading: PumpHeading | None = None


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
    plant_costs: tuple[tuple[int, float], ...] = ()
    """Plants, each with its cost for a whole unit of volume."""
    pump_reach: int = 0
    pump: int | None = None
    """The pump that it must have."""
    after: int | None = None
    """The order whose pour it goes on with. No two follow one, and none follows itself."""
    will_call: bool = False
    plus_volume: int = 0
    """What may still be called for, beyond `volume`."""
    withdrawn: bool = False
    """On hold or cancelled: it gets no new trip, and what it lacks costs nothing."""

    @property
    def asks_for_pump(self) -> bool:
        return self.pump_reach > 0 or self.pump is not None

    def plant_cost(self, plant: int) -> float:
        return next((cost for priced, cost in self.plant_costs if priced == plant), 0.0)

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
    paid_time: float = 1.0
    overtime: float = 0.5
    thin_margin: float = 3.0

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
            orders=tuple(map(self._by_itself, orders)),
            roads=roads,
            locks=(),
            baseline=(),
            pumps=tuple(replace(pump, heading=None) for pump in self.pumps),
            pump_roads=pump_roads,
        )

    def _by_itself(self, index: int) -> Order:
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
