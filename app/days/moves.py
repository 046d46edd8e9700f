"""A dispatcher's choice for a trip: what it comes to, and the rules that it breaks."""

from __future__ import annotations

from dataclasses import replace

from app.days.choices import trip_for
from app.days.effects import LOADING, POURING, Assignment
from app.days.situation import Situation
from app.days.tracked import Tracked
from app.live.locking import breaks_with_pumps
from app.schemas.checks import Violation
from app.schemas.errors import InvalidInput, printable
from solvers.checker.findings import minutes
from solvers.plan import Trip
from solvers.problem import NO_LIMIT
from solvers.timeline import lay_out


def still_to_make(situation: Situation, name: str, path: str) -> Tracked:
    trip = situation.trips.get(name)
    if trip is None:
        raise InvalidInput([(path, f"The plan has no trip {printable(name)}.")])
    if trip.has_begun:
        cause = "is lost" if trip.loss else "has begun. A ticket can say what really happened"
        raise InvalidInput([(path, f"Trip {name} {cause}.")])
    return trip


def assignment_for(
    situation: Situation, trip: Tracked, truck: str, plant: str, load_start: int | None, at: int
) -> Assignment:
    """With no `load_start` its pour stays where it is; with one, it is poured as soon as it can."""
    day, origin, old = situation.day, situation.day.clock.origin, trip.as_trip(situation.day)
    new = old._replace(truck=day.ids.trucks[truck], plant=day.ids.plants[plant])
    before, after = (_laid_out(situation, each) for each in (old, new))
    if load_start in (None, trip.times[LOADING]):
        shifted = max(day.problem.now, old.load_start - (after[0] - before[0]))
        loads = old.load_start if load_start else shifted
        pours = max(old.pour_start, loads + after[0])
    else:
        assert load_start is not None
        loads = load_start - origin
        pours = _first_free_pour(situation, trip, loads + after[0], after[1])
    return Assignment(
        at, trip.id, trip.order, truck, plant, trip.volume, loads + origin, pours + origin
    )


def _laid_out(situation: Situation, trip: Trip) -> tuple[int, int]:
    """The seconds from its loading until it can be poured, and those that its pour takes."""
    (delivery,) = lay_out(replace(situation.day.problem, locks=()), [trip]).deliveries
    return delivery.ready - trip.load_start, delivery.pour_end - trip.pour_start


def _first_free_pour(situation: Situation, trip: Tracked, ready: int, length: int) -> int:
    """It waits for the order's start, and for the pours that are locked."""
    problem, index = situation.day.problem, situation.day.ids.orders[trip.order]
    order = problem.orders[index]
    pours = max(ready, order.start)
    for lock in sorted(problem.locks, key=lambda lock: lock.trip.pour_start):
        due = order.next_due(lock.trip.pour_start, lock.pour_end)
        is_other = lock.trip.order == index and lock.id != trip.id
        if (
            is_other
            and pours < due
            and lock.trip.pour_start < order.next_due(pours, pours + length)
        ):
            pours = due
    return pours


def violations_of(situation: Situation, chosen: list[Assignment]) -> list[Violation]:
    """The rules that they would break, whatever became of the trips that are not locked."""
    day, names = situation.day, {choice.trip for choice in chosen}
    held = {choice.trip: trip_for(day, choice) for choice in chosen}
    free = {name: trip for name, trip in situation.free.items() if name not in names}
    locks = tuple(lock for lock in day.problem.locks if lock.id not in names)
    rest = replace(day, problem=replace(day.problem, locks=locks))
    breaks, _ = breaks_with_pumps(rest, held, free, situation.pump_jobs)
    for name, trip in held.items():
        if gap := _unbridged(situation, name, trip, free, names):
            breaks.setdefault((name, "cold_joint"), gap)
    return [
        Violation(code=code, message=cause, trip=name) for (name, code), cause in breaks.items()
    ]


def _unbridged(
    situation: Situation, name: str, trip: Trip, free: dict[str, Trip], moved: set[str]
) -> str | None:
    """Says so if the order's other loads could not keep its pour going until this one."""
    problem, order = situation.day.problem, situation.day.problem.orders[trip.order]
    if len(moved) > 1:
        return None
    locks = [k for k in problem.locks if k.trip.order == trip.order and k.id != name]
    earlier = [k for k in locks if k.trip.pour_start <= trip.pour_start]
    deadlines = [order.next_deadline(k.trip.pour_start, k.pour_end) for k in earlier]
    latest = max(deadlines, default=order.latest_start)
    for other in (other for other in free.values() if other.order == trip.order):
        length = order.pour_time(other.volume, problem.trucks[other.truck])
        latest = order.next_deadline(latest, latest + length)
    as_it_is = situation.trips[name].times[POURING] if name in situation.trips else -NO_LIMIT
    if trip.pour_start <= max(latest, as_it_is - situation.day.clock.origin):
        return None
    return (
        f"Order {order.id} would have a cold joint: this load comes "
        f"{minutes(trip.pour_start - latest)} after its other loads could keep the pour going."
    )
