"""Trucks needed against trucks available, at each plant over the day."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate

from app.conversion.units import to_volume
from app.schemas.plan import Demand, PlantDay
from solvers.problem import Problem, Truck
from solvers.timeline import Delivery, Timeline

Span = tuple[int, int]


class _Count:
    """How many spans hold at each moment."""

    def __init__(self, spans: list[Span]) -> None:
        steps = Counter(start for start, _ in spans)
        steps.subtract(end for _, end in spans)
        self.changes = sorted(moment for moment, step in steps.items() if step)
        self._counts = [0, *accumulate(steps[moment] for moment in self.changes)]

    def at(self, moment: int) -> int:
        return self._counts[bisect_right(self.changes, moment)]


def to_plant_days(
    problem: Problem, timeline: Timeline, iso: Callable[[int], str]
) -> list[PlantDay]:
    tours = zip(problem.trucks, timeline.by_truck, strict=True)
    free = _Count([span for truck, tour in tours for span in _free_spans(truck, tour)])
    by_plant: list[list[Delivery]] = [[] for _ in problem.plants]
    for delivery in timeline.deliveries:
        by_plant[delivery.trip.plant].append(delivery)

    def demand(loads: list[Delivery]) -> list[Demand]:
        busy = _Count([(load.trip.load_start, load.return_at) for load in loads])
        return [
            Demand(at=iso(at), trucks_busy=busy.at(at), trucks_available=busy.at(at) + free.at(at))
            for at in busy.changes
        ]

    return [
        PlantDay(
            id=plant.id,
            loads=len(loads),
            volume=to_volume(sum(load.trip.volume for load in loads)),
            demand=demand(loads),
        )
        for plant, loads in zip(problem.plants, by_plant, strict=True)
    ]


def _free_spans(truck: Truck, tour: list[Delivery]) -> Iterator[Span]:
    if truck.out_of_service:
        return
    taken = [(window.start, window.end) for window in truck.downtime]
    taken += [(delivery.trip.load_start, delivery.return_at) for delivery in tour]
    free_from, until = truck.available_from, truck.available_until
    for start, end in [*sorted(taken), (until, until)]:
        if free_from < min(start, until):
            yield free_from, min(start, until)
        free_from = max(free_from, end)
