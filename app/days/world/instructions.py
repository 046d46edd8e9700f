"""What a plan tells a driver about each load."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from app.conversion.units import to_thousandths
from app.days.world.places import Places
from app.schemas.plan import Plan, TruckDay
from solvers.problem import NO_LIMIT


@dataclass(slots=True)
class Instruction:
    trip: str
    order: str
    truck: str
    plant: str
    volume: int
    load_start: int
    ready: int
    pour_start: int
    pour_end: int
    return_to: str
    tentative: bool
    sets_out: int | None = None
    """When the truck leaves another plant or its yard for this load."""
    works_until: int | None = None
    """If a break comes before this load, when the work after that break ends."""
    held: bool = False
    """It is meant to wait although it is ready and due, as for a pump."""
    lets_pass: tuple[str, ...] = ()
    """The trips that are meant to arrive after it and pour before it."""


def read_instructions(plan: Plan, places: Places) -> dict[str, Instruction]:
    """By trip, in loading order. Lost loads have none."""
    seconds = places.clock.seconds
    told = {
        trip.id: Instruction(
            *(trip.id, trip.order, trip.truck, trip.plant, to_thousandths(trip.volume)),
            load_start=seconds(trip.load_start),
            ready=seconds(trip.arrive) + places.orders[trip.order].setup,
            pour_start=seconds(trip.pour_start),
            pour_end=seconds(trip.pour_end),
            return_to=trip.return_to,
            tentative=trip.tentative,
        )
        for trip in plan.trips
        if getattr(trip, "status", None) != "lost"
    }
    by_site = defaultdict(list)
    for load in sorted(told.values(), key=lambda load: (load.pour_start, load.pour_end)):
        by_site[places.site(load.order)].append(load)
    for loads in by_site.values():
        _note_waits(loads, places)
    for truck in plan.trucks:
        _note_drives_and_breaks(truck, told, places)
    return told


def _note_waits(loads: list[Instruction], places: Places) -> None:
    due = -NO_LIMIT
    for number, load in enumerate(loads):
        order = places.orders[load.order]
        load.held = load.pour_start > max(load.ready, due, order.start)
        load.lets_pass = tuple(ahead.trip for ahead in loads[:number] if ahead.ready > load.ready)
        due = order.next_due(load.pour_start, load.pour_end)


def _note_drives_and_breaks(truck: TruckDay, told: dict[str, Instruction], places: Places) -> None:
    seconds, works_until = places.clock.seconds, truck.finish
    for segment, following in reversed(list(pairwise(truck.segments))):
        if segment.kind == "break" and following.trip in told:
            told[following.trip].works_until, works_until = seconds(works_until), segment.start
        elif segment.kind == "drive_empty" and segment.trip in told:
            load = told[segment.trip]
            if segment.place == load.plant and seconds(segment.start) < load.load_start:
                load.sets_out = seconds(segment.start)
