"""Trips and pump jobs that a caller states, in the units of `solvers`."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from itertools import pairwise
from typing import Protocol

from app.conversion.resolver import Resolver
from app.conversion.units import to_thousandths
from app.schemas.request import NamedTrip
from solvers.checker.findings import minutes
from solvers.plan import Lock, PumpJob, Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem

NOTABLE_SECONDS = 120
"""Less of a delay from traffic gets no warning."""

GONE = -1
"""In a baseline, the index of a truck or plant that the day no longer has."""


class StatedTrip(Protocol):
    """A trip of a request or of a plan."""

    order: str
    truck: str
    plant: str
    volume: float
    load_start: str
    pour_start: str


class StatedPumpJob(Protocol):
    pump: str
    order: str


def to_pump_jobs(
    stated: Iterable[StatedPumpJob], problem: Problem, resolver: Resolver
) -> tuple[PumpJob, ...]:
    ids, jobs = resolver.ids, dict[int, PumpJob]()
    for position, job in enumerate(stated):
        path = f"pump_jobs[{position}]"
        pump = resolver.index(f"{path}.pump", job.pump, ids.pumps, "pump")
        order = resolver.index(f"{path}.order", job.order, ids.orders, "order")
        if job.order not in ids.orders:
            continue
        if order not in problem.pumped:
            resolver.fail(f"{path}.order", "This order needs no pump. Give it a pump_reach.")
        elif order in jobs:
            resolver.fail(f"{path}.order", "An earlier job is for this order too.")
        jobs[order] = PumpJob(pump, order)
    return tuple(jobs.values())


def to_trip(stated: StatedTrip, path: str, resolver: Resolver) -> Trip:
    ids = resolver.ids
    return Trip(
        resolver.index(f"{path}.order", stated.order, ids.orders, "order"),
        resolver.index(f"{path}.truck", stated.truck, ids.trucks, "truck"),
        resolver.index(f"{path}.plant", stated.plant, ids.plants, "plant"),
        *_volume_and_times(stated, path, resolver),
    )


def _volume_and_times(stated: StatedTrip, path: str, resolver: Resolver) -> tuple[int, int, int]:
    return (
        to_thousandths(stated.volume),
        resolver.time(f"{path}.load_start", stated.load_start),
        resolver.time(f"{path}.pour_start", stated.pour_start),
    )


def to_baseline(
    previous: Sequence[NamedTrip], lost: Container[str], resolver: Resolver
) -> tuple[Trip, ...]:
    """A trip whose truck or plant is gone keeps its place, so the later ones keep their numbers."""
    ids = resolver.ids
    trips = (
        Trip(
            ids.orders.get(stated.order, GONE),
            ids.trucks.get(stated.truck, GONE),
            ids.plants.get(stated.plant, GONE),
            *_volume_and_times(stated, f"previous_trips[{position}]", resolver),
        )
        for position, stated in enumerate(previous)
        if stated.id not in lost
    )
    return tuple(trip for trip in trips if trip.order != GONE)


def to_locks(locked: Sequence[NamedTrip], problem: Problem, resolver: Resolver) -> tuple[Lock, ...]:
    locks: dict[Trip, Lock] = {}
    for position, stated in enumerate(locked):
        path, errors_before = f"locked_trips[{position}]", len(resolver.errors)
        trip = to_trip(stated, path, resolver)
        resolver.in_order(path, ("load_start", trip.load_start), ("pour_start", trip.pour_start))
        if trip.volume == 0:
            resolver.fail(f"{path}.volume", "A locked trip must carry something.")
        if trip in locks:
            resolver.fail(path, f"This is the same trip as {locks[trip].id}.")
        if len(resolver.errors) == errors_before:
            locks[trip] = _to_lock(stated, trip, path, problem, resolver)
    return tuple(locks.values())


def _to_lock(
    stated: NamedTrip, trip: Trip, path: str, problem: Problem, resolver: Resolver
) -> Lock:
    times = {"load_start": trip.load_start}

    def settle(field: str, usual: int, latest: int = NO_LIMIT) -> int:
        text = getattr(stated, field)
        times[field] = resolver.time(f"{path}.{field}", text) if text else min(usual, latest)
        return times[field]

    order, drive = problem.orders[trip.order], int(problem.roads.to_site[trip.plant, trip.order])
    on_site = resolver.time(f"{path}.arrive", stated.arrive) if stated.arrive else trip.pour_start
    plant = problem.plants[trip.plant]
    loading = plant.load_time(trip.volume)
    load_end = settle("load_end", trip.load_start + loading, max(on_site, trip.load_start))
    usual = problem.traffic.arrival(load_end + plant.prepare_seconds, drive)
    arrive = settle("arrive", usual, trip.pour_start)
    if not stated.arrive and drive < NO_ROAD and (short := usual - arrive) > 0:
        message = f"Locked trip {stated.id} is poured {minutes(short)} before it would arrive."
        resolver.warnings.append(message)
    slowed = problem.traffic.arrival(load_end, drive) - arrive
    if stated.arrive and max(load_end + drive, problem.now) <= arrive and slowed >= NOTABLE_SECONDS:
        resolver.warnings.append(
            f"Trip {stated.id} keeps its times, but in this traffic it would arrive at least "
            f"{minutes(slowed)} later. If it will, report that delay."
        )
    times["pour_start"] = trip.pour_start
    pouring = order.pour_time(trip.volume, problem.trucks[trip.truck])
    leaves = resolver.time(f"{path}.wash_end", stated.wash_end) if stated.wash_end else NO_LIMIT
    pour_end = settle("pour_end", trip.pour_start + pouring, max(leaves, trip.pour_start))
    wash_end = settle("wash_end", pour_end + order.wash)

    depot = return_at = None
    if wash_end <= problem.now:
        depot = resolver.depot(f"{path}.return_to", stated.return_to)
    if depot is not None:
        back = int(problem.roads.from_site[trip.order, depot])
        if back >= NO_ROAD and not stated.return_at:
            resolver.fail(f"{path}.return_to", "No road leads there from the site: give return_at.")
        return_at = settle("return_at", problem.traffic.arrival(wash_end, back))
    for earlier, later in pairwise(times.items()):
        resolver.in_order(path, earlier, later)
    return Lock(stated.id, trip, load_end, arrive, pour_end, wash_end, depot, return_at)
