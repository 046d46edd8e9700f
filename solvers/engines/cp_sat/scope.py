"""What one model decides: the whole day, or a window of it with the rest held still."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Truck, Window


@dataclass(frozen=True, slots=True)
class Entry:
    """How a truck comes into a model, and what it costs to use it or to leave it."""

    free_from: int
    drives: tuple[int, ...]
    """Seconds from where it is to each plant."""
    use_cost: float = 0.0
    skip_cost: float = 0.0
    needed: bool = False
    """Its day is valid only if it makes a trip here."""
    waits: tuple[int, ...] = ()
    """How long downtime holds up its drive to each plant; empty where it holds up none."""

    def arrival(self, plant: int) -> int:
        """The soonest that it can be at that plant."""
        return self.free_from + self.drives[plant] + (self.waits[plant] if self.waits else 0)


@dataclass(frozen=True, slots=True)
class Stretch:
    """A run of time in which a truck is free: its shift, or the gap between two held trips."""

    truck: int
    entry: Entry
    home: int | None
    until: int


@dataclass(frozen=True, slots=True)
class Scope:
    problem: Problem
    stretches: tuple[Stretch, ...]
    trips: tuple[Trip, ...]
    """The plan to begin from. Here and in a model's answer, `Trip.truck` indexes `stretches`."""
    ceiling: float
    """What that plan costs. A model need not hold any dearer one."""
    booked: dict[int, list[Window]] = field(default_factory=dict)
    """By plant, the loadings of held trips."""


@dataclass(frozen=True, eq=False)
class Pool:
    """Stretches that can stand in for each other once their trucks have set out."""

    truck: Truck
    """Any one of them, with the pool's home as `end` and its deadline as `available_until`."""
    entries: dict[Entry, list[int]]
    """Indices into the scope's stretches."""
    ends_at_plant: bool
    """Nothing is lost if every trip returns to a plant, so the model leaves out the way home."""

    @property
    def size(self) -> int:
        return sum(map(len, self.entries.values()))


def shift_of(problem: Problem, index: int) -> Stretch:
    truck, plants = problem.trucks[index], len(problem.plants)
    origin, use_cost = truck.start, problem.costs.truck
    free_from = max(truck.available_from, problem.now)
    if heading := truck.heading:
        origin, free_from = heading.plant, max(free_from, heading.arrives)
        use_cost += problem.costs.travel * (heading.arrives - heading.leaves) / 60
    drives = [0] * plants if origin is None else problem.roads.between[origin, :plants].tolist()
    waits = tuple(truck.first_departure(free_from, drive) - free_from for drive in drives)
    entry = Entry(free_from, tuple(drives), use_cost, waits=waits if any(waits) else ())
    return Stretch(index, entry, truck.home, truck.available_until)


def whole_day(problem: Problem, trips: tuple[Trip, ...], cost: float) -> Scope:
    shifts = tuple(shift_of(problem, index) for index in range(len(problem.trucks)))
    return Scope(problem, shifts, trips, cost)


def fewest_loads(problem: Problem) -> int:
    """The size of a day: its loads, were they all on its largest truck."""
    largest = max((truck.capacity for truck in problem.trucks), default=NO_LIMIT)
    return sum(-(-order.volume // min(largest, order.max_load)) for order in problem.orders)


def plants_in_use(problem: Problem) -> list[int]:
    return sorted({plant for plants in problem.suppliers for plant in plants})


def pools_of(scope: Scope) -> list[Pool]:
    problem, plants = scope.problem, plants_in_use(scope.problem)
    asked_for = frozenset(name for order in problem.orders for name in order.requires)
    alike: dict[Truck, dict[Entry, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, stretch in enumerate(scope.stretches):
        truck = problem.trucks[stretch.truck]
        if not truck.out_of_service:
            kind = replace(
                truck,
                id="",
                start=None,
                heading=None,
                end=stretch.home,
                available_from=-NO_LIMIT,
                available_until=stretch.until,
                features=truck.features & asked_for,
            )
            alike[kind][stretch.entry].append(index)
    return [
        Pool(truck, dict(entries), _ends_at_plant(problem, plants, truck, list(entries)))
        for truck, entries in alike.items()
    ]


def _ends_at_plant(problem: Problem, plants: list[int], truck: Truck, entries: list[Entry]) -> bool:
    if any(entry.needed or entry.skip_cost for entry in entries):
        return False
    if len(plants) == 1 and truck.end in (None, plants[0]):
        return True
    if problem.costs.travel or truck.downtime or truck.available_until < NO_LIMIT:
        return False
    roads = problem.roads.from_site < NO_ROAD
    homes = plants if truck.end is None else [truck.end]
    return bool(roads[:, homes].all() and roads[:, plants].any(axis=1).all())


def like_orders(problem: Problem) -> list[list[int]]:
    """The orders, in groups that differ in nothing but their ids."""
    groups = defaultdict(list)
    for index, order in enumerate(problem.orders):
        roads = problem.roads.to_site[:, index].tobytes(), problem.roads.from_site[index].tobytes()
        groups[replace(order, id=""), roads].append(index)
    return list(groups.values())


def pours_by_order(scope: Scope) -> list[list[Trip]]:
    """The starting plan in pouring order, with like orders swapped so that they begin in turn."""
    pours: list[list[Trip]] = [[] for _ in scope.problem.orders]
    for trip in sorted(scope.trips, key=lambda trip: trip.pour_start):
        pours[trip.order].append(trip)
    for group in like_orders(scope.problem):
        runs = [pours[order] for order in group]
        runs.sort(key=lambda run: (not run, run[0].pour_start if run else 0))
        for order, run in zip(group, runs, strict=True):
            pours[order] = run
    return pours
