"""A re-plan, as a plain request: the parent's, with the changes and the day's state at `now`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from app.live.draft import Draft
from app.live.locking import future_locks
from app.live.progress import DECISIONS, progress_at
from app.live.refusals import check_changes
from app.schemas.convert import Day
from app.schemas.limits import Limits
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedTrip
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
    draft = _draft_at_now(parent, plan, changes)
    draft.fields["previous_trips"] = [trip.model_dump(include=DECISIONS) for trip in plan]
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


def as_it_stands(
    parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest, limits: Limits | None = None
) -> Day:
    """The day at `now`, for changes that add an order and touch no trip. It has no baseline."""
    draft = _draft_at_now(_dated(parent), plan, changes)
    started = {trip["id"] for trip in draft.fields["locked_trips"]}
    held = (trip for trip in plan if trip.locked and trip.id not in started)
    draft.fields["locked_trips"] += [trip.model_dump(include=DECISIONS) for trip in held]
    draft.fields["previous_trips"] = None
    return draft.to_day(limits)


def _draft_at_now(parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest) -> Draft:
    now = check_changes(parent, plan, changes)
    delays: Counter[str] = Counter()
    for delay in changes.delays:
        delays[delay.trip] += to_seconds(delay.minutes)
    draft = Draft(parent.request, changes)
    draft.fields["date"] = parent.clock.day
    draft.record(progress_at(parent, plan, now, +delays))
    return draft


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
