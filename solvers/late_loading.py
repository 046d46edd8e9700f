"""Moves every loading as late as its pour allows, so that concrete is fresh and trucks not kept."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Sequence

from solvers.features import Takes
from solvers.plan import Trip
from solvers.problem import Plant, Problem

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders traffic"
)
"""It assumes that only bays hold a loading back.

A later loading shortens a shift, lengthens the pause before it and widens its age margin. It may
also move a drive into a rush hour, and so make the plan dearer or cut into a driver's break.
"""

Loading = tuple[int, int]


def load_late(problem: Problem, trips: Sequence[Trip]) -> list[Trip]:
    """The same trips, each loaded no earlier than before. Traffic aside, a valid plan stays valid.

    On a day that it does not take, nothing moves.
    """
    if TAKES.declined(problem):
        return list(trips)
    by_plant: list[list[int]] = [[] for _ in problem.plants]
    for index, trip in enumerate(trips):
        by_plant[trip.plant].append(index)
    moved = list(trips)
    for plant, indices in zip(problem.plants, by_plant, strict=True):
        indices.sort(key=lambda index: -trips[index].load_start)
        # A loading that moves can free the very slot that another was kept from.
        while _delay_loadings(problem, plant, indices, moved):
            pass
    return moved


def _loading(problem: Problem, plant: Plant, trip: Trip) -> Loading:
    lock = problem.lock_of.get(trip)
    return trip.load_start, lock.load_end if lock else trip.load_start + plant.load_time(
        trip.volume
    )


def _delay_loadings(problem: Problem, plant: Plant, indices: list[int], trips: list[Trip]) -> bool:
    loadings = {index: _loading(problem, plant, trips[index]) for index in indices}
    booked = sorted(loadings.values())
    longest = max((end - start for start, end in booked), default=0)
    any_moved = False
    for index, (start, end) in loadings.items():
        trip = trips[index]
        arrives = trip.pour_start - problem.orders[trip.order].setup
        departs = problem.traffic.departure(arrives, problem.roads.to_site[trip.plant, trip.order])
        last_end = min(departs - plant.prepare_seconds, plant.closes)
        if last_end <= end or trip in problem.lock_of:
            continue
        del booked[bisect_left(booked, (start, end))]
        length = end - start
        while last_end > end:
            clash = _clash(plant, booked, longest, last_end - length, last_end)
            if clash is None:
                start, end = last_end - length, last_end
                trips[index], any_moved = trip._replace(load_start=start), True
            else:
                last_end = clash
        insort(booked, (start, end))
    return any_moved


def _clash(plant: Plant, booked: list[Loading], longest: int, start: int, end: int) -> int | None:
    """The time by which a loading must end to miss what is in its way, or None if nothing is."""
    for window in plant.downtime:
        if window.overlaps(start, end):
            return window.start
    if start == end:
        return None
    in_bays: list[int] = []
    near = booked[bisect_left(booked, (start - longest,)) : bisect_left(booked, (end,))]
    for other_start, other_end in near:
        if other_end > max(start, other_start):
            in_bays = [*(leaves for leaves in in_bays if leaves > other_start), other_end]
            if len(in_bays) >= plant.bays:
                return other_start
    return None
