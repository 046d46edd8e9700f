"""How far a plan has come at a moment: the trips that have started and the drives under way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.schemas.convert import Day
from app.schemas.plan import PlannedTrip
from solvers.timeline import Drive, lay_out

Data = dict[str, Any]

DECISIONS = {"id", "order", "truck", "plant", "volume", "load_start", "pour_start"}
"""The fields that say what a trip is. Its other times follow from them."""

_STAGES = ("load_end", "arrive", "pour_start", "pour_end", "wash_end")


@dataclass(slots=True)
class Progress:
    """In the form that a request takes."""

    started: dict[str, Data] = field(default_factory=dict)
    """By trip."""
    headings: dict[str, Data] = field(default_factory=dict)
    """By truck."""
    held_up: list[tuple[str, Data]] = field(default_factory=list)
    """Trucks, each with a time in which it cannot load."""


def progress_at(
    day: Day, trips: Sequence[PlannedTrip], now: int, delays: Mapping[str, int]
) -> Progress:
    """`delays` are seconds by trip."""
    progress = Progress()
    for tour in lay_out(day.problem, day.to_trips(trips)).by_truck:
        begun = [delivery for delivery in tour if delivery.trip.load_start < now]
        for delivery in tour:
            trip, loads = trips[delivery.index], delivery.trip.load_start
            delay = delays.get(trip.id, 0)
            if loads < now:
                progress.started[trip.id] = _as_fact(day, trip, now, delay)
            elif delay:
                progress.held_up.append((trip.truck, _window(day, loads, loads + delay)))
        drives = tour[len(begun)].drives_before if tour[len(begun) :] else ()
        if begun:
            last = trips[begun[-1].index]
            for drive in drives or begun[-1].drives_after:
                if drive.start < now and last.id not in delays:
                    _drive_on(day, progress, last, drive, now)
        elif set_out := [drive for drive in drives if drive.start < now or drive.under_way]:
            progress.headings[trips[tour[0].index].truck] = _heading(day, set_out)
    return progress


def _as_fact(day: Day, trip: PlannedTrip, now: int, delay: int) -> Data:
    """A delay moves the stages that are still ahead, and the return in any case."""
    clock = day.clock
    fact = trip.model_dump(exclude={"sequence", "locked"})
    if delay:
        ahead = [stage for stage in _STAGES if clock.seconds(fact[stage]) >= now]
        for stage in [*ahead, "return_at"]:
            fact[stage] = clock.iso(clock.seconds(fact[stage]) + delay)
    return fact


def _drive_on(day: Day, progress: Progress, last: PlannedTrip, drive: Drive, now: int) -> None:
    """The truck has left the depot that it returned to, for another.

    A trip has one way back, so the drive is added to it. The time that the truck stood between the
    two is not driving; it comes after them instead, as downtime.
    """
    returns = day.clock.seconds(last.return_at) + drive.end - drive.start
    progress.started[last.id] |= {
        "return_to": day.problem.depot_id(drive.destination),
        "return_at": day.clock.iso(returns),
    }
    if drive.end > max(returns, now):
        progress.held_up.append((last.truck, _window(day, max(returns, now), drive.end)))


def _heading(day: Day, drives: list[Drive]) -> Data:
    """All that a truck has driven before its first load, as one drive."""
    arrives = drives[-1].end
    leaves = arrives - sum(drive.end - drive.start for drive in drives)
    return {
        "plant": day.problem.depot_id(drives[-1].destination),
        "leaves": day.clock.iso(leaves),
        "arrives": day.clock.iso(arrives),
    }


def _window(day: Day, start: int, end: int) -> Data:
    return {"start": day.clock.iso(start), "end": day.clock.iso(end)}
