"""A day's plants, trucks, pumps and orders. Units and indices are those of `solvers.problem`."""

from __future__ import annotations

from dataclasses import dataclass

from solvers.limits import NO_LIMIT, NO_ROAD
from solvers.traffic import NO_TRAFFIC, Traffic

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

    def first_departure(self, earliest: int, seconds: int, traffic: Traffic = NO_TRAFFIC) -> int:
        """The first time from `earliest` on at which a drive that long misses its downtime."""
        if 0 < seconds < NO_ROAD:
            for window in sorted(self.downtime, key=lambda window: window.start):
                if window.overlaps(earliest, traffic.arrival(earliest, seconds)):
                    earliest = window.end
        return earliest

    def last_departure(self, latest: int, seconds: int, traffic: Traffic = NO_TRAFFIC) -> int:
        """The last such time up to `latest`."""
        if 0 < seconds < NO_ROAD:
            for window in sorted(self.downtime, key=lambda window: -window.end):
                if window.overlaps(latest, traffic.arrival(latest, seconds)):
                    latest = traffic.departure(window.start, seconds)
        return latest

    def departure_for(self, arrives: int, seconds: int, free_from: int, traffic: Traffic) -> int:
        """Just in time, or else before the downtime that is in the way, if it is free then."""
        just_in_time = traffic.departure(arrives, seconds)
        leaves = self.last_departure(just_in_time, seconds, traffic)
        return leaves if leaves >= free_from else just_in_time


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
