"""A truck's day as the bars of a Gantt chart."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from app.schemas.plan import Segment, SegmentKind, TruckDay
from solvers.problem import Problem
from solvers.timeline import Delivery


class _Stretch(NamedTuple):
    kind: SegmentKind
    start: int
    end: int
    place: str


def to_truck_day(
    problem: Problem, tour: list[Delivery], trip_ids: Sequence[str], iso: Callable[[int], str]
) -> TruckDay:
    """Where locked trips overlap, as after a delay, the later one is drawn from the other's end."""
    first = next(_stretches(problem, tour[0]))
    reached, place, segments = first.start, first.place, []

    def extend(kind: SegmentKind, end: int, trip: str | None) -> None:
        nonlocal reached
        if end > reached:
            start, reached = reached, end
            segments.append(
                Segment(kind=kind, start=iso(start), end=iso(end), trip=trip, place=place)
            )

    for delivery in tour:
        for stretch in _stretches(problem, delivery):
            extend("idle", stretch.start, None)
            place = stretch.place
            extend(stretch.kind, stretch.end, trip_ids[delivery.index])
    truck = problem.trucks[tour[0].trip.truck]
    return TruckDay(id=truck.id, call_in=iso(first.start), finish=iso(reached), segments=segments)


def _stretches(problem: Problem, delivery: Delivery) -> Iterator[_Stretch]:
    trip = delivery.trip
    site, depot = problem.orders[trip.order].id, problem.depot_id
    for drive in delivery.drives_before:
        yield _Stretch("drive_empty", drive.start, drive.end, depot(drive.destination))
    yield _Stretch("load", trip.load_start, delivery.load_end, depot(trip.plant))
    yield _Stretch("drive_loaded", delivery.load_end, delivery.arrive, site)
    yield _Stretch("setup", delivery.arrive, delivery.ready, site)
    yield _Stretch("wait", delivery.ready, trip.pour_start, site)
    yield _Stretch("pour", trip.pour_start, delivery.pour_end, site)
    yield _Stretch("wash", delivery.pour_end, delivery.wash_end, site)
    yield _Stretch("drive_empty", delivery.wash_end, delivery.return_at, depot(delivery.return_to))
    for drive in delivery.drives_after:
        yield _Stretch("drive_empty", drive.start, drive.end, depot(drive.destination))
