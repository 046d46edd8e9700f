"""The changes that a re-plan turns away before it works them in."""

from __future__ import annotations

from collections.abc import Container, Sequence

from app.conversion.day import Day
from app.conversion.resolver import Resolver
from app.conversion.trips import to_trip
from app.live.draft import LISTS
from app.schemas.errors import printable, refuse
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedTrip


def check_changes(parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest) -> int:
    """Refuse changes that name nothing, or that rewrite the past. Returns `now`."""
    resolver = Resolver(parent.clock, parent.ids)
    now = resolver.time("now", changes.now) if changes.now else parent.problem.now
    if now < parent.problem.now:
        then = parent.clock.iso(parent.problem.now)
        resolver.fail("now", f"This is before the parent's now, {then}. Re-plan an earlier job.")
    for name in LISTS:
        resolver.unique({name: [item.id for item in getattr(changes, name)]})
    _check_places(resolver, parent, changes)
    _check_travel(resolver, parent, changes)
    _check_names(resolver, "cancel_orders", changes.cancel_orders, parent.ids.orders, "order")
    _check_names(resolver, "remove_trucks", changes.remove_trucks, parent.ids.trucks, "truck")
    planned = {trip.id: trip for trip in plan}
    _check_names(resolver, "lock_trips", changes.lock_trips, planned, "trip")
    _check_names(resolver, "unlock_trips", changes.unlock_trips, planned, "trip")
    _check_losses(resolver, parent, planned, changes, now)
    for position, delay in enumerate(changes.delays):
        if delay.trip not in planned:
            resolver.fail(f"delays[{position}].trip", f"There is no trip {printable(delay.trip)}.")
    _check_locks(resolver, planned, changes, now)
    refuse(resolver.errors)
    return now


def _check_places(resolver: Resolver, parent: Day, changes: ReplanRequest) -> None:
    """Plants, yards and orders share their ids, so a change must not take one from another kind."""
    lists = ("plants", "yards", "orders")
    owners = {item.id: name for name in lists for item in getattr(parent.request, name)}
    for name in lists:
        for position, item in enumerate(getattr(changes, name)):
            if (owner := owners.get(item.id, name)) != name:
                message = f"The id {printable(item.id)} is already that of one of the {owner}."
                resolver.fail(f"{name}[{position}].id", message)


def _check_travel(resolver: Resolver, parent: Day, changes: ReplanRequest) -> None:
    """Done here as well, since a long list takes seconds to work in."""
    added = (item.id for name in ("plants", "yards", "orders") for item in getattr(changes, name))
    places = parent.ids.depots | parent.ids.orders | dict.fromkeys(added, 0)
    for position, entry in enumerate(changes.travel):
        if entry["from"] not in places or entry["to"] not in places:
            resolver.ends_of(position, entry, places)


def _check_losses(
    resolver: Resolver,
    parent: Day,
    planned: dict[str, PlannedTrip],
    changes: ReplanRequest,
    now: int,
) -> None:
    """A trip that was lost before may be named again."""
    known = {*planned, *parent.request.lost_trips}
    _check_names(resolver, "lost_trips", changes.lost_trips, known, "trip")
    locked = {*changes.lock_trips, *(trip.id for trip in changes.locked_trips)}
    for position, name in enumerate(changes.lost_trips):
        path = f"lost_trips[{position}]"
        if name in planned and resolver.clock.seconds(planned[name].load_start) >= now:
            resolver.fail(path, f"Trip {name} has not begun to load by now, so it has no load.")
        elif name in locked:
            resolver.fail(path, f"Trip {name} cannot be both lost and locked.")
    lost_before = set(parent.request.lost_trips)
    for position, trip in enumerate(changes.locked_trips):
        if trip.id in lost_before:
            resolver.fail(f"locked_trips[{position}].id", f"Trip {trip.id} was lost. Use a new id.")


def _check_names(
    resolver: Resolver, field: str, names: list[str], known: Container[str], kind: str
) -> None:
    for position, name in enumerate(names):
        if name not in known:
            resolver.fail(f"{field}[{position}]", f"There is no {kind} {printable(name)}.")


def _check_locks(
    resolver: Resolver, planned: dict[str, PlannedTrip], changes: ReplanRequest, now: int
) -> None:
    started = {n for n, trip in planned.items() if resolver.clock.seconds(trip.load_start) < now}
    locked = set(changes.lock_trips)
    for position, name in enumerate(changes.unlock_trips):
        if name in started or name in locked:
            cause = "has started" if name in started else "is in lock_trips too"
            resolver.fail(f"unlock_trips[{position}]", f"Trip {name} {cause}.")
    names = [trip.id or f"\0{position}" for position, trip in enumerate(changes.locked_trips)]
    resolver.unique({"locked_trips": names})
    for position, trip in enumerate(changes.locked_trips):
        path = f"locked_trips[{position}]"
        if trip.id in started and to_trip(trip, path, resolver) != to_trip(
            planned[trip.id], path, resolver
        ):
            resolver.fail(path, f"Trip {trip.id} has started, and only a delay can change it.")
