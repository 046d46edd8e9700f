"""Which trip of an earlier plan each trip is, and what has changed about it."""

from __future__ import annotations

from collections import Counter
from itertools import count

from app.conversion.day import Day, still_planned
from app.conversion.trips import StatedTrip
from app.conversion.units import to_thousandths
from app.schemas.plan import Changes, Placement, PlannedTrip, TripChange
from solvers.timeline import Delivery, Timeline


def name_trips(day: Day, timeline: Timeline) -> list[str]:
    """An id for each delivery: its lock's, else its namesake's in the earlier plan, else new."""
    locked = {lock.id for lock in day.problem.locks}
    previous = sorted(still_planned(day.request), key=lambda t: day.clock.seconds(t.pour_start))
    taken = locked | {trip.id for trip in previous} | set(day.request.lost_trips)
    poured: Counter[str] = Counter()
    namesakes = {}
    for trip in previous:
        poured[trip.order] += 1
        if trip.id not in locked:
            namesakes[trip.order, poured[trip.order]] = trip.id

    def name(delivery: Delivery) -> str:
        if delivery.lock:
            return delivery.lock.id
        order = day.problem.orders[delivery.trip.order].id
        return namesakes.get((order, delivery.sequence)) or unused_name(
            f"{order}-{delivery.sequence}", taken
        )

    return [name(delivery) for delivery in timeline.deliveries]


def unused_name(name: str, taken: set[str]) -> str:
    if name not in taken:
        return name
    return next(f"{name}.{n}" for n in count(2) if f"{name}.{n}" not in taken)


def list_changes(day: Day, trips: list[PlannedTrip]) -> Changes | None:
    if day.request.previous_trips is None:
        return None
    previous = {trip.id: trip for trip in day.request.previous_trips}
    changes = Changes(added=[], dropped=[], moved=[], reassigned=[], resized=[])
    for trip in trips:
        old = previous.pop(trip.id, None)
        before, after = _placement(day, old) if old else None, _placement(day, trip)
        change = TripChange(trip=trip.id, order=trip.order, before=before, after=after)
        if before is None:
            changes.added.append(change)
            continue
        if (before.plant, before.pour_start) != (after.plant, after.pour_start):
            changes.moved.append(change)
        if before.truck != after.truck:
            changes.reassigned.append(change)
        if to_thousandths(before.volume) != to_thousandths(after.volume):
            changes.resized.append(change)
    changes.dropped = [
        TripChange(trip=old.id, order=old.order, before=_placement(day, old), after=None)
        for old in previous.values()
    ]
    return changes


def _placement(day: Day, trip: StatedTrip) -> Placement:
    return Placement(
        truck=trip.truck,
        plant=trip.plant,
        volume=trip.volume,
        load_start=day.clock.iso(day.clock.seconds(trip.load_start)),
        pour_start=day.clock.iso(day.clock.seconds(trip.pour_start)),
    )
