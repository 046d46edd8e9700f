"""A re-plan, as a plain request: the parent's, with the changes and the day's state at `now`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import replace

from app.live.draft import LISTS, Draft
from app.live.locking import future_locks
from app.live.progress import DECISIONS, progress_at
from app.schemas.convert import Day
from app.schemas.convert_trips import to_trip
from app.schemas.errors import printable, refuse
from app.schemas.limits import Limits
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedTrip
from app.schemas.resolver import Resolver
from app.schemas.values import to_seconds
from solvers.engines.registry import engines

CHANGE_MINUTES = 10
"""By default a trip is changed only to save as much as this much driving costs."""

LEAST_CHANGE_COST = 0.001
"""Where driving is free, the default only breaks ties."""


def replan(
    parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest, limits: Limits | None = None
) -> Day:
    """The day to solve next. Raises `InvalidInput`, with paths into `changes`."""
    parent = _dated(parent)
    now = _check(parent, plan, changes)
    delays: Counter[str] = Counter()
    for delay in changes.delays:
        delays[delay.trip] += to_seconds(delay.minutes)

    draft = Draft(parent.request, changes)
    draft.fields["date"] = parent.clock.day
    draft.fields["previous_trips"] = [trip.model_dump(include=DECISIONS) for trip in plan]
    draft.record(progress_at(parent, plan, now, +delays))
    draft.cancel_orders(changes.cancel_orders)
    draft.remove_trucks(changes.remove_trucks)
    _agree_starts(draft, parent, changes)
    weights = replace(parent.problem.costs, **changes.costs.model_dump(exclude_none=True))
    draft.fields["costs"].setdefault("change", CHANGE_MINUTES * weights.travel or LEAST_CHANGE_COST)

    day = draft.to_day(limits)
    locks = future_locks(parent, plan, changes, day)
    outgrown = "engine" not in changes.options.model_fields_set and _refuses(day, bool(locks))
    if outgrown:
        del draft.fields["options"]["engine"]
    draft.fields["locked_trips"] += locks
    return draft.to_day(limits) if locks or outgrown else day


def _dated(parent: Day) -> Day:
    """Clock times fall on the day of the first order, where the parent names no day."""
    clock = parent.clock
    return (
        parent if clock.day else replace(parent, clock=replace(clock, day=clock.moment(0).date()))
    )


def _refuses(day: Day, has_locks: bool) -> bool:
    """Whether the parent's engine cannot take the day as it now stands."""
    engine = engines().get(day.request.options.engine)
    if engine is None:
        return "engine" in day.request.options.model_fields_set
    return bool(engine.refusals(day.problem)) or (has_locks and "locked_trips" in engine.refuses)


def _agree_starts(draft: Draft, parent: Day, changes: ReplanRequest) -> None:
    """A new order that comes with its trips may begin before the `start` first asked for."""
    listed = {order.id for order in changes.orders} - parent.ids.orders.keys()
    for trip in changes.locked_trips:
        if trip.order in listed:
            order = draft.items["orders"][trip.order]
            with suppress(ValueError, KeyError):  # It is reported when the draft is read.
                order["start"] = min(order["start"], trip.pour_start, key=parent.clock.seconds)


def _check(parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest) -> int:
    """Refuse changes that name nothing, or that rewrite the past. Returns `now`."""
    resolver = Resolver(parent.clock, parent.ids)
    now = resolver.time("now", changes.now) if changes.now else parent.problem.now
    if now < parent.problem.now:
        then = parent.clock.iso(parent.problem.now)
        resolver.fail("now", f"This is before the parent's now, {then}. Re-plan an earlier job.")
    for name in LISTS:
        resolver.unique({name: [item.id for item in getattr(changes, name)]})
    _check_names(resolver, "cancel_orders", changes.cancel_orders, parent.ids.orders, "order")
    _check_names(resolver, "remove_trucks", changes.remove_trucks, parent.ids.trucks, "truck")
    planned = {trip.id: trip for trip in plan}
    _check_names(resolver, "lock_trips", changes.lock_trips, planned, "trip")
    _check_names(resolver, "unlock_trips", changes.unlock_trips, planned, "trip")
    for position, delay in enumerate(changes.delays):
        if delay.trip not in planned:
            resolver.fail(f"delays[{position}].trip", f"There is no trip {printable(delay.trip)}.")
    _check_locks(resolver, planned, changes, now)
    refuse(resolver.errors)
    return now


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
    for position, name in enumerate(changes.unlock_trips):
        if name in started or name in changes.lock_trips:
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
