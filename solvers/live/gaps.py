"""The stretches of the trucks' days in which a trip of one more order could be made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Truck
from solvers.timeline import Delivery, Timeline

Seconds = NDArray[np.int64]


class Gaps(NamedTuple):
    """A row a gap, and a column for each plant that the trip might load at."""

    truck: NDArray[np.int64]
    following: NDArray[np.int64]
    """The index of the truck's next trip, or -1."""
    opens_truck: NDArray[np.bool_]
    """Whether the truck has no trip yet."""
    first_load: Seconds
    last_leave: Seconds
    """The latest that the truck may leave the site."""
    detour: Seconds
    """The driving that the trip adds to the truck's day."""


Row = tuple[int, int, bool, Seconds, Seconds, Seconds]


def find_gaps(problem: Problem, timeline: Timeline, order: int) -> Gaps:
    """Every gap of every truck that the order admits. There must be such a truck."""
    roads, wanted = problem.roads, problem.orders[order]
    shortest = int(roads.to_site[:, order].min() + roads.from_site[order].min())
    shortest += wanted.setup + wanted.wash
    return _stack(
        row
        for index, truck in enumerate(problem.trucks)
        if wanted.admits(truck)
        for before, after in pairwise([None, *timeline.by_truck[index], None])
        if after is None
        or after.trip.load_start - shortest
        >= max(problem.now, before.wash_end if before else -NO_LIMIT)
        for row in _rows(problem, order, index, before, after)
    )


def fill_gap(problem: Problem, timeline: Timeline, gaps: Gaps, row: int, trip: Trip) -> Gaps:
    """The gaps that are left for later loads once `trip` is made in that row."""
    following = int(gaps.following[row])
    after = timeline.deliveries[following] if following >= 0 else None
    made = _made(problem, trip, after)
    after = after and replace(after, drives_before=())
    rest = _stack(_rows(problem, trip.order, trip.truck, made, after))
    kept = (gaps.truck != trip.truck) | (gaps.following != following)
    columns: list[NDArray[Any]] = [
        np.concatenate([old[kept], new]) for old, new in zip(gaps, rest, strict=True)
    ]
    return Gaps(*columns)


def _made(problem: Problem, trip: Trip, after: Delivery | None) -> Delivery:
    """A new trip, with the only times that the gap after it depends on: leaving and return."""
    order, truck = problem.orders[trip.order], problem.trucks[trip.truck]
    leaves = trip.pour_start + order.pour_time(trip.volume, truck) + order.wash
    onward = after.trip.plant if after else trip.plant if truck.home is None else truck.home
    back = leaves + int(problem.roads.from_site[trip.order, onward])
    return Delivery(-1, trip, None, 0, 0, 0, 0, wash_end=leaves, return_at=back)


def _stack(rows: Iterable[Row]) -> Gaps:
    columns: list[NDArray[Any]] = [np.array(column) for column in zip(*rows, strict=True)]
    return Gaps(*columns)


def _rows(
    problem: Problem, order: int, index: int, before: Delivery | None, after: Delivery | None
) -> Iterator[Row]:
    """The time between two trips, cut where the truck has downtime."""
    truck, roads, plants = problem.trucks[index], problem.roads, len(problem.plants)
    drive_in, at_plant = _way_in(problem, truck, before)
    onward = after.trip.plant if after else truck.home
    if onward is None:
        drive_on = roads.from_site[order, :plants]
    else:
        drive_on = np.full(plants, roads.from_site[order, onward])
    needed = after.trip.load_start - problem.buffer if after else truck.available_until
    detour = drive_in + roads.to_site[:, order] + drive_on - _replaced_driving(before, after)
    at_plant = np.where((drive_in < NO_ROAD) & (drive_on < NO_ROAD), at_plant, NO_LIMIT)
    following = after.index if after else -1
    for free_from, free_until in _between_downtimes(truck):
        first_load = np.maximum(at_plant, max(free_from, problem.now))
        last_leave = min(needed, free_until) - drive_on
        yield index, following, not (before or after), first_load, last_leave, detour


def _way_in(problem: Problem, truck: Truck, before: Delivery | None) -> tuple[Seconds, Seconds]:
    """The empty drive to each plant, and when the truck can be loaded there."""
    roads, plants = problem.roads, len(problem.plants)
    if before is None:
        depot, free = truck.start, truck.available_from
        if truck.heading:
            depot, free = truck.heading.plant, max(free, truck.heading.arrives)
    elif _has_left(before):
        depot, free = before.return_to, before.return_at + problem.buffer
    else:
        drive = roads.from_site[before.trip.order, :plants]
        breaks = [window.start for window in truck.downtime if window.end > before.trip.load_start]
        back = before.wash_end + drive
        return drive, np.where(
            back <= min(breaks, default=NO_LIMIT), back + problem.buffer, NO_LIMIT
        )
    drive = np.zeros(plants, np.int64) if depot is None else roads.between[depot, :plants]
    free = max(free, problem.now)
    if not truck.downtime:
        return drive, free + drive
    leaves = [truck.first_departure(free, seconds) for seconds in drive.tolist()]
    return drive, np.array(leaves, np.int64) + drive


def _has_left(delivery: Delivery) -> bool:
    """Whether its truck has set out from the site, so that its way back is settled."""
    return delivery.lock is not None and delivery.lock.return_to is not None


def _replaced_driving(before: Delivery | None, after: Delivery | None) -> int:
    drives = [*(before.drives_after if before else ()), *(after.drives_before if after else ())]
    way_back = before.return_at - before.wash_end if before and not _has_left(before) else 0
    return way_back + sum(drive.end - drive.start for drive in drives if not drive.under_way)


def _between_downtimes(truck: Truck) -> Iterator[tuple[int, int]]:
    free_from = truck.available_from
    for window in sorted(truck.downtime, key=lambda window: window.start):
        if window.start > free_from:
            yield free_from, window.start
        free_from = max(free_from, window.end)
    yield free_from, NO_LIMIT
