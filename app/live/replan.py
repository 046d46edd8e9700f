"""A re-plan, as a plain request: the parent's, with the changes and the day's state at `now`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from app.conversion.day import Day
from app.conversion.midnight import rollover_warnings, with_dates
from app.conversion.units import to_seconds
from app.live.dating import rollovers_in
from app.live.draft import Draft
from app.live.drivers import keep_call_ins
from app.live.locking import future_locks
from app.live.progress import DECISIONS, progress_at
from app.live.pumps import PumpWork
from app.live.refusals import check_changes
from app.schemas.limits import Limits
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from solvers.engines.registry import engines
from solvers.problem import Costs

CHANGE_MINUTES = 10
"""By default a trip is changed only to save as much as this much driving costs, pay included."""

LEAST_CHANGE_COST = 0.001
"""Where driving is free, the default only breaks ties."""


def replan(
    parent: Day,
    plan: Sequence[PlannedTrip],
    changes: ReplanRequest,
    limits: Limits | None = None,
    pump_jobs: Sequence[PlannedPumpJob] = (),
) -> Day:
    """The day to solve next. Raises `InvalidInput`, with paths into `changes`.

    `plan` and `pump_jobs` are those of the parent's plan.
    """
    parent = _dated(parent)
    draft, changes, call_ins, pumps = _draft_at_now(parent, plan, pump_jobs, changes)
    draft.fields["previous_trips"] = [trip.model_dump(include=DECISIONS) for trip in plan]
    draft.cancel_orders(changes.cancel_orders)
    draft.remove_trucks(changes.remove_trucks)
    _send_again(draft, plan, changes)
    _let_begun_orders_wait(draft)
    weights = replace(parent.problem.costs, **changes.costs.model_dump(exclude_none=True))
    draft.fields["costs"].setdefault("change", driving_cost(parent, weights, CHANGE_MINUTES))

    day = draft.to_day(limits)
    if any([_agree_starts(draft, parent, changes), halt_headings(draft, day), pumps.go_on(day)]):
        day = draft.to_day(limits)
    if keep_call_ins(draft, day, call_ins):
        day = draft.to_day(limits)
    locks = future_locks(parent, plan, pump_jobs, changes, day)
    pumps.pin(day, locks.pumps)
    draft.warn(f"The lock on trip {trip.id} is set free. {cause}" for trip, cause in locks.freed)
    draft.promise({trip.order for trip, _ in locks.freed} - set(changes.cancel_orders))
    draft.fields["locked_trips"] += locks.held
    if locks.held or locks.freed:
        day = draft.to_day(limits)
    if "engine" not in changes.options.model_fields_set and engine_refuses(day):
        draft.fields["options"].pop("engine", None)
        day = draft.to_day(limits)
    return day


def as_it_stands(
    parent: Day,
    plan: Sequence[PlannedTrip],
    changes: ReplanRequest,
    limits: Limits | None = None,
    pump_jobs: Sequence[PlannedPumpJob] = (),
) -> Day:
    """The day at `now`, for changes that add an order and touch no trip. It has no baseline."""
    draft, _, call_ins, pumps = _draft_at_now(_dated(parent), plan, pump_jobs, changes)
    started = {trip["id"] for trip in draft.fields["locked_trips"]}
    held = (trip for trip in plan if trip.locked and trip.id not in started)
    draft.fields["locked_trips"] += [trip.model_dump(include=DECISIONS) for trip in held]
    draft.fields["previous_trips"] = None
    day = draft.to_day(limits)
    if any([pumps.go_on(day), keep_call_ins(draft, day, call_ins)]):
        day = draft.to_day(limits)
    return day


def driving_cost(day: Day, weights: Costs, minutes: float) -> float:
    """Of so much driving, with the pay for it. It is never quite 0."""
    is_paid = any(truck.work_rules for truck in day.problem.trucks)
    return minutes * (weights.travel + weights.paid_time * is_paid) or LEAST_CHANGE_COST


class _AtNow(NamedTuple):
    draft: Draft
    changes: ReplanRequest
    """With the dates of a `now` and of trips that lie after midnight."""
    call_ins: dict[str, int]
    pumps: PumpWork


def _draft_at_now(
    parent: Day,
    plan: Sequence[PlannedTrip],
    pump_jobs: Sequence[PlannedPumpJob],
    changes: ReplanRequest,
) -> _AtNow:
    rollovers = rollovers_in(parent, plan, changes)
    changes = with_dates(changes, rollovers)
    now = check_changes(parent, plan, changes)
    delays: Counter[str] = Counter()
    for delay in changes.delays:
        delays[delay.trip] += to_seconds(delay.minutes)
    draft = Draft(parent, changes)
    draft.warn(rollover_warnings(rollovers))
    progress = progress_at(parent, plan, now, +delays, set(changes.lost_trips))
    draft.record(progress)
    return _AtNow(draft, changes, progress.call_ins, PumpWork(draft, parent, plan, pump_jobs, now))


def _send_again(draft: Draft, plan: Sequence[PlannedTrip], changes: ReplanRequest) -> None:
    """A lost load is no locked trip, so its volume is open again. Its order is still owed it."""
    if lost := dict.fromkeys(changes.lost_trips):
        draft.fields["lost_trips"] = list(
            dict.fromkeys([*draft.fields.get("lost_trips", ()), *lost])
        )
        draft.promise({trip.order for trip in plan if trip.id in lost} - set(changes.cancel_orders))


def _let_begun_orders_wait(draft: Draft) -> None:
    """An order that has begun has met its `latest_start`, which must not stop it being put off."""
    begun = {trip["order"] for trip in draft.fields["locked_trips"]}
    for order in begun - draft.states("orders", "latest_start"):
        if draft.has_changed("orders", order, "start"):
            draft.items["orders"][order].pop("latest_start", None)


def halt_headings(draft: Draft, day: Day) -> bool:
    """A truck whose first drive meets its downtime drives the rest after it. Says if any does."""
    at_work, stated = {t.truck for t in day.request.locked_trips}, draft.states("trucks", "heading")
    halted, traffic = False, day.problem.traffic
    for truck in day.problem.trucks:
        if not (heading := truck.heading) or truck.id in at_work or truck.id in stated:
            continue
        stops = [w.start for w in truck.downtime if w.overlaps(heading.leaves, heading.arrives)]
        if stops and heading.leaves < heading.arrives:
            stands_from = max(heading.leaves, min(stops))
            rest = traffic.normal_length(stands_from, heading.arrives)
            leaves, iso = truck.first_departure(stands_from, rest, traffic), day.clock.iso
            item = draft.items["trucks"][truck.id]
            item["heading"] = item["heading"] | {
                "leaves": iso(leaves),
                "arrives": iso(traffic.arrival(leaves, rest)),
            }
            halted = True
    return halted


def _dated(parent: Day) -> Day:
    """Clock times fall on the day of the first order, where the parent names no day."""
    clock = parent.clock
    return (
        parent if clock.day else replace(parent, clock=replace(clock, day=clock.moment(0).date()))
    )


def engine_refuses(day: Day) -> bool:
    """Whether the parent's engine cannot take the day as it now stands."""
    engine = engines().get(day.request.options.engine)
    if engine is None:
        return "engine" in day.request.options.model_fields_set
    return bool(engine.refusals(day.problem))


def _agree_starts(draft: Draft, parent: Day, changes: ReplanRequest) -> bool:
    """A new order that comes with its trips may begin before the `start` first asked for.

    Says whether any does.
    """
    new = {order.id for order in changes.orders} - parent.ids.orders.keys()
    agreed = False
    for trip in changes.locked_trips:
        if trip.order in new and "start" in (order := draft.items["orders"][trip.order]):
            with suppress(ValueError):  # It is reported when the trip is locked.
                if parent.clock.seconds(trip.pour_start) < parent.clock.seconds(order["start"]):
                    order["start"], agreed = trip.pour_start, True
    return agreed
