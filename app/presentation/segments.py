"""A truck's or a pump's day as the bars of a Gantt chart."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from app.conversion.units import to_minutes
from app.schemas import resources
from app.schemas.plan import PlannedPumpJob, PumpDay, Segment, SegmentKind, TruckDay
from solvers.problem import Problem
from solvers.pump_tours import PumpTour, place_id
from solvers.shifts import is_break, shift_of
from solvers.timeline import Delivery

Iso = Callable[[int], str]


class _Bar(NamedTuple):
    kind: SegmentKind
    start: int
    end: int
    place: str
    trip: str | None = None
    pause: SegmentKind = "idle"
    """What any time before it is."""


def to_truck_day(
    problem: Problem,
    stated: resources.Truck,
    tour: list[Delivery],
    trip_ids: Sequence[str],
    iso: Iso,
) -> TruckDay:
    truck = problem.trucks[tour[0].trip.truck]
    shift, first, last = shift_of(truck, tour), tour[0], tour[-1]
    begins_at = first.drives_before[0].origin if first.drives_before else first.trip.plant
    bars = [_Bar("pre_trip", shift.call_in, first.sets_out, problem.depot_id(begins_at))]
    for before, delivery in zip([None, *tour], tour, strict=False):
        pause: SegmentKind = (
            "break" if before and is_break(truck.rules, before, delivery) else "idle"
        )
        bars += _trip_bars(problem, delivery, trip_ids[delivery.index], pause)
    bars.append(_Bar("post_trip", last.done_at, shift.finish, bars[-1].place))
    return TruckDay(
        id=truck.id,
        call_in=iso(shift.call_in),
        finish=iso(max(bar.end for bar in bars)),
        segments=_tiled(bars, iso),
        paid_minutes=to_minutes(shift.paid),
        overtime_minutes=to_minutes(shift.overtime),
        driver=stated.driver,
        metadata=stated.metadata,
    )


def to_pump_day(problem: Problem, tour: PumpTour, trip_ids: Sequence[str], iso: Iso) -> PumpDay:
    bars = list(_pump_bars(problem, tour, trip_ids))
    return PumpDay(
        id=problem.pumps[tour.pump].id,
        call_in=iso(bars[0].start),
        finish=iso(max(bar.end for bar in bars)),
        segments=_tiled(bars, iso),
    )


def to_pump_jobs(problem: Problem, tours: Iterable[PumpTour], iso: Iso) -> list[PlannedPumpJob]:
    """Of a pour in several mixes, each order has the pump from when the one before is poured."""
    jobs = []
    for tour in tours:
        for stop in tour.stops:
            by_order = groupby(stop.pours, key=lambda pour: pour.trip.order)
            ends = [(order, max(pour.pour_end for pour in pours)) for order, pours in by_order]
            arrive = stop.arrive
            for order, end in ends:
                leave = stop.leave if order == ends[-1][0] else end
                jobs.append((arrive, leave, tour.pump, order))
                arrive = leave
    return [
        PlannedPumpJob(
            pump=problem.pumps[pump].id,
            order=problem.orders[order].id,
            arrive=iso(arrive),
            leave=iso(leave),
        )
        for arrive, leave, pump, order in sorted(jobs)
    ]


def _tiled(bars: list[_Bar], iso: Iso) -> list[Segment]:
    """Where locked trips overlap, as after a delay, the later one is drawn from the other's end."""
    reached, place, segments = bars[0].start, bars[0].place, []

    def extend(kind: SegmentKind, end: int, trip: str | None) -> None:
        nonlocal reached
        if end > reached:
            start, reached = reached, end
            segments.append(
                Segment(kind=kind, start=iso(start), end=iso(end), trip=trip, place=place)
            )

    for bar in bars:
        extend(bar.pause, bar.start, None)
        place = bar.place
        extend(bar.kind, bar.end, bar.trip)
    return segments


def _trip_bars(
    problem: Problem, delivery: Delivery, name: str, pause: SegmentKind
) -> Iterator[_Bar]:
    trip, depot = delivery.trip, problem.depot_id
    site, plant = problem.orders[trip.order].id, depot(trip.plant)
    for drive in delivery.drives_before:
        yield _Bar("drive_empty", drive.start, drive.end, depot(drive.destination), name, pause)
    yield _Bar("load", trip.load_start, delivery.load_end, plant, name, pause)
    yield _Bar("prepare", delivery.load_end, delivery.departs, plant, name)
    yield _Bar("drive_loaded", delivery.departs, delivery.arrive, site, name)
    yield _Bar("setup", delivery.arrive, delivery.ready, site, name)
    yield _Bar("wait", delivery.ready, trip.pour_start, site, name)
    yield _Bar("pour", trip.pour_start, delivery.pour_end, site, name)
    yield _Bar("wash", delivery.pour_end, delivery.wash_end, site, name)
    yield _Bar(
        "drive_empty", delivery.wash_end, delivery.return_at, depot(delivery.return_to), name
    )
    for drive in delivery.drives_after:
        yield _Bar("drive_empty", drive.start, drive.end, depot(drive.destination), name)


def _pump_bars(problem: Problem, tour: PumpTour, trip_ids: Sequence[str]) -> Iterator[_Bar]:
    pump = problem.pumps[tour.pump]
    for stop in tour.stops:
        site = problem.orders[stop.order].id
        if stop.drive:
            yield _Bar("drive_empty", stop.drive.start, stop.drive.end, site)
        yield _Bar("setup", stop.arrive, min(stop.arrive + pump.setup, stop.leave), site)
        for pour in stop.pours:
            site, name = problem.orders[pour.trip.order].id, trip_ids[pour.index]
            yield _Bar("pour", pour.trip.pour_start, pour.pour_end, site, name, "wait")
        yield _Bar("wash", max(stop.arrive, stop.leave - pump.wash), stop.leave, site)
    if home := tour.drive_home:
        yield _Bar("drive_empty", home.start, home.end, place_id(problem, home.destination))
