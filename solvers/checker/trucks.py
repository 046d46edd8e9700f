"""Rules on how one truck gets from trip to trip."""

from __future__ import annotations

from itertools import pairwise

from solvers.checker.findings import Findings, minutes, minutes_apart
from solvers.problem import NO_ROAD, Problem, Truck
from solvers.timeline import Delivery, Drive


def check_tour(problem: Problem, tour: list[Delivery], findings: Findings) -> None:
    truck = problem.trucks[tour[0].trip.truck]
    for before, after in pairwise(tour):
        _check_turnaround(problem, truck, before, after, findings)
    for position, delivery in enumerate(tour):
        _check_roads_and_breaks(
            problem, truck, delivery, tour[position + 1 : position + 2], findings
        )


def _drives_to_make(delivery: Delivery) -> list[Drive]:
    return [drive for drive in delivery.drives_before if not drive.under_way]


def must_set_out(delivery: Delivery) -> int:
    """When the truck must move, or be loaded, to make this trip."""
    drives = _drives_to_make(delivery)
    return drives[0].start if drives else delivery.trip.load_start


def _check_turnaround(
    problem: Problem, truck: Truck, before: Delivery, after: Delivery, findings: Findings
) -> None:
    slack = must_set_out(after) - before.return_at
    if slack < 0:
        message = f"Truck {truck.id} is needed {minutes(-slack)} before it is back."
        findings.add("truck_overlap", message, after, before, by=-slack)
    elif slack < problem.buffer and after.trip.load_start >= problem.now:
        has, buffer = minutes_apart(slack, problem.buffer)
        message = f"Truck {truck.id} has {has} between trips, and the buffer is {buffer}."
        findings.add("short_buffer", message, after, before, by=problem.buffer - slack)
    if after.lock is None and after.drives_before and must_set_out(after) < problem.now:
        message = f"Truck {truck.id} would have had to change plants before now."
        findings.add("drive_in_past", message, after)


def _check_roads_and_breaks(
    problem: Problem,
    truck: Truck,
    delivery: Delivery,
    following: list[Delivery],
    findings: Findings,
) -> None:
    trip, roads = delivery.trip, problem.roads
    under_way = delivery.lock is not None and delivery.lock.return_to is not None
    # The next trip chooses where this one returns to, so it shares the blame for the way back.
    involved = [delivery] if under_way else [delivery, *following]
    if not under_way and roads.from_site[trip.order, delivery.return_to] >= NO_ROAD:
        ends = f"order {problem.orders[trip.order].id} to {problem.depot_id(delivery.return_to)}"
        findings.add("no_road", f"Truck {truck.id} has no road from {ends}.", *involved)
    for drive in _drives_to_make(delivery):
        if roads.between[drive.origin, drive.destination] >= NO_ROAD:
            ends = f"{problem.depot_id(drive.origin)} to {problem.depot_id(drive.destination)}"
            findings.add("no_road", f"Truck {truck.id} has no road from {ends}.", delivery)
    for drive in delivery.drives_before:
        if drive.end > drive.start and any(
            window.overlaps(drive.start, drive.end) for window in truck.downtime
        ):
            plant = problem.depot_id(drive.destination)
            message = f"Truck {truck.id} drives to plant {plant} during its downtime."
            findings.add("truck_downtime", message, delivery, excused=drive.under_way)
    for window in truck.downtime:
        if window.overlaps(trip.load_start, delivery.return_at):
            unavoidable = window.start < delivery.wash_end
            message = f"Truck {truck.id} is on a trip during its downtime."
            findings.add("truck_downtime", message, *([delivery] if unavoidable else involved))
