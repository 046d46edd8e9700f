"""What one model decides: the whole day, or a subproblem with the other trips fixed."""

from __future__ import annotations

from dataclasses import dataclass, field

from solvers.derived.kinds import order_kinds
from solvers.derived.times import origin
from solvers.exact import NAME, TAKES
from solvers.plan import Trip
from solvers.problem import Problem, Window


@dataclass(frozen=True, slots=True)
class Entry:
    """When and where a free period begins, and what it costs to use it or to leave it idle."""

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
class FreePeriod:
    """A time in which a truck is free: its shift, or the gap between two fixed trips."""

    truck: int
    entry: Entry
    home: int | None
    until: int


@dataclass(frozen=True, slots=True)
class Scope:
    problem: Problem
    periods: tuple[FreePeriod, ...]
    trips: tuple[Trip, ...]
    """The plan to begin from. Here and in a model's answer, `Trip.truck` indexes `periods`."""
    cutoff: float
    """The objective cutoff: what that plan costs. A model need not hold any dearer one."""
    booked: dict[int, list[Window]] = field(default_factory=dict)
    """By plant, the loadings of fixed trips."""


def shift_of(problem: Problem, index: int) -> FreePeriod:
    truck, plants = problem.trucks[index], len(problem.plants)
    depot, free_from, driven = origin(problem, truck)
    use_cost = problem.costs.truck + problem.costs.travel * driven / 60
    drives = [0] * plants if depot is None else problem.roads.between[depot, :plants].tolist()
    waits = tuple(truck.first_departure(free_from, drive) - free_from for drive in drives)
    entry = Entry(free_from, tuple(drives), use_cost, waits=waits if any(waits) else ())
    return FreePeriod(index, entry, truck.home, truck.available_until)


def whole_day(problem: Problem, trips: tuple[Trip, ...], cost: float) -> Scope:
    """Raises `Declined` if the models do not take the day."""
    TAKES.require(problem, NAME)
    shifts = tuple(shift_of(problem, index) for index in range(len(problem.trucks)))
    return Scope(problem, shifts, trips, cost)


def plants_in_use(problem: Problem) -> list[int]:
    return sorted({plant for plants in problem.suppliers for plant in plants})


def pours_by_order(scope: Scope) -> list[list[Trip]]:
    """The starting plan in pouring order, with like orders swapped to begin in index order."""
    pours: list[list[Trip]] = [[] for _ in scope.problem.orders]
    for trip in sorted(scope.trips, key=lambda trip: trip.pour_start):
        pours[trip.order].append(trip)
    for group in order_kinds(scope.problem):
        runs = [pours[order] for order in group]
        runs.sort(key=lambda run: (not run, run[0].pour_start if run else 0))
        for order, run in zip(group, runs, strict=True):
            pours[order] = run
    return pours
