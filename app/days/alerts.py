"""What needs a dispatcher now, each with the events that would answer it.

A message gives durations and no clock times, which a reader's own habit and zone would not match.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.conversion.day import Day
from app.days.effects import AT_PLANT, LOADING, POURING, WASHING, Down, Ticket
from app.days.memory import Memory
from app.days.pace import Pace
from app.days.tracked import Tracked
from app.schemas.days import Alert, AlertAction
from app.schemas.events import STAGES
from app.schemas.plan import Plan
from solvers.checker import Verdict
from solvers.checker.findings import amount, minutes
from solvers.problem import NO_LIMIT

MOST_ALERTS = 200
LASTS_SECONDS = 3600
"""How long an alert about something that is over stays."""
OVERDUE_SECONDS = 5 * 60
USUAL_SECONDS = 5 * 60
"""Real trucks come this much too early or too close together to no harm. It is only a warning."""
LATE_SECONDS = 15 * 60
"""An order with no `latest_start` is late if it begins so long after its `start`."""

_URGENCY = (
    *("cold_joint", "too_old", "load_lost", "unserved", "overdue", "late", "assignment_freed"),
    *("will_call_held", "truck_down", "plant_down", "unmatched_ticket", "", "pace"),
)
"""The empty code stands for the other rules."""
_SAID_OTHERWISE = {"incomplete_order", "late_start"}
_MAY_LOSE_THE_LOAD = {"too_old", "truck_out_of_service", "truck_downtime"}
_AWAITED = (
    *("begun loading", "left the plant", "reached the site", "begun to pour"),
    *("finished pouring", "left the site", "come back to the plant"),
)


@dataclass(frozen=True, slots=True)
class Happenings:
    """What a day knows beside its plan. Times are Unix times."""

    now: int | None
    trips: Mapping[str, Tracked]
    outages: Sequence[Down] = ()
    unmatched: Sequence[Ticket] = ()
    paces: Mapping[str, Pace] = field(default_factory=dict)

    def is_recent(self, time: int | None) -> bool:
        return self.now is None or time is None or time > self.now - LASTS_SECONDS


def alerts_of(
    day: Day, plan: Plan, verdict: Verdict, ids: list[str], memory: Memory, seen: Happenings
) -> list[Alert]:
    """`ids` are those of the verdict's trips."""
    alerts = [
        *_broken_rules(day, verdict, ids, seen),
        *_of_orders(day, plan, verdict, memory, seen),
        *_of_trips(day, memory, seen),
        *_of_events(seen),
    ]
    alerts.sort(key=lambda alert: _URGENCY.index(alert.code if alert.code in _URGENCY else ""))
    return list({alert.id: alert for alert in alerts}.values())[:MOST_ALERTS]


def _alert(code: str, key: object, message: str, *actions: AlertAction, **about: Any) -> Alert:
    return Alert(id=f"{code}:{key}", code=code, message=message, actions=list(actions), **about)


def _action(label: str, type: str, **fields: Any) -> AlertAction:
    return AlertAction(label=label, event={"type": type, **fields})


def _change(label: str, order: str, **fields: Any) -> AlertAction:
    return _action(label, "order", order={"id": order, **fields})


def _broken_rules(day: Day, verdict: Verdict, ids: list[str], seen: Happenings) -> Iterator[Alert]:
    problem = day.problem
    for found in verdict.warnings:
        if found.trip is None or found.code in _SAID_OTHERWISE:
            continue
        name, delivery = ids[found.trip], verdict.timeline.deliveries[found.trip]
        trip, order = seen.trips.get(name), problem.orders[delivery.trip.order].id
        is_usual = found.seconds is not None and found.seconds <= USUAL_SECONDS
        if is_usual and not (trip and trip.assignment):
            continue
        if not seen.is_recent(day.clock.origin + delivery.pour_end):
            continue
        actions = []
        if trip and trip.assignment:
            actions.append(_action("Release the load", "release", trip=name))
        elif trip and found.code in _MAY_LOSE_THE_LOAD and (trip.stage or 0) < WASHING:
            actions.append(_action("The load is lost", "load_lost", trip=name))
        elif found.code == "cold_joint" and delivery.trip.pour_start >= problem.now:
            actions.append(_change("Hold the rest", order, status="hold"))
        about = {"order": order, "truck": problem.trucks[delivery.trip.truck].id, "trip": name}
        yield _alert(found.code, name, found.message, *actions, **about)


def _of_orders(
    day: Day, plan: Plan, verdict: Verdict, memory: Memory, seen: Happenings
) -> Iterator[Alert]:
    problem, unit = day.problem, day.request.volume_unit
    for order, outcome, pours in zip(
        problem.orders, plan.orders, verdict.timeline.by_order, strict=True
    ):
        name, missing = order.id, order.volume - sum(pour.trip.volume for pour in pours)
        hold, cancel = (
            _change("Hold", name, status="hold"),
            _change("Cancel", name, status="cancelled"),
        )
        if name in memory.held:
            message = f"Will-call {name} was not made firm in time, and is on hold."
            firm = _change("Make it firm", name, status="firm")
            yield _alert("will_call_held", name, message, firm, cancel, order=name)
        elif missing > 0 and not order.withdrawn:
            message = outcome.reason.message if outcome.reason else f"Order {name} is not served."
            message += f" It lacks {amount(missing)} of its {amount(order.volume)} {unit}."
            actions = [hold, cancel]
            if not order.promised and min(order.latest_start, order.finish_by) < NO_LIMIT:
                actions.insert(0, _change("Serve it late", name, promised=True))
            yield _alert("unserved", name, message, *actions, order=name)
        if not pours or order.withdrawn:
            continue
        begins = pours[0].trip.pour_start
        latest = order.latest_start if order.latest_start < NO_LIMIT else order.start + LATE_SECONDS
        is_expected = order.after is None and not order.will_call
        if begins > latest and begins >= problem.now and is_expected:
            message = f"Order {name} will begin {minutes(begins - order.start)} late."
            agreed = _change("The site agrees", name, start=day.clock.iso(begins))
            yield _alert("late", name, message, agreed, hold, order=name)
        if name in seen.paces and seen.is_recent(day.clock.origin + pours[-1].pour_end):
            yield _alert("pace", name, _pace_in_words(name, seen.paces[name]), order=name)


def _pace_in_words(order: str, pace: Pace) -> str:
    parts = [
        f"{what} take {abs(factor - 1):.0%} {'longer' if factor > 1 else 'less time'}"
        for what, factor in zip(("pours", "drives to it", "drives back"), pace, strict=True)
        if factor != 1
    ]
    return (
        f"At order {order}, {' and '.join(parts)} than ordered. Its other loads follow that pace."
    )


def _of_trips(day: Day, memory: Memory, seen: Happenings) -> Iterator[Alert]:
    for name, trip in seen.trips.items():
        about, record = {"order": trip.order, "truck": trip.truck, "trip": name}, memory.trips[name]
        if trip.loss and seen.is_recent(trip.loss.at):
            load = f"{amount(trip.volume)} {day.request.volume_unit}"
            message = (
                f"Load {name} is lost, and its {load} are owed again. {trip.loss.reason or ''}"
            )
            undo = _action("It is not lost", "undo", event=trip.loss.version)
            yield _alert("load_lost", name, message.strip(), undo, **about)
        elif trip.loss or (record.is_dropped and not trip.reported):
            continue
        elif record.overdue and (late := (seen.now or 0) - record.overdue[1]) >= OVERDUE_SECONDS:
            stage = record.overdue[0]
            message = f"Truck {trip.truck} has not {_AWAITED[stage]} for {name}, "
            message += f"{minutes(late)} after it was due to."
            actions = [_action("It has now", "ticket", trip=name, status=STAGES[stage])]
            if stage in (LOADING, AT_PLANT):
                actions.append(_action("Truck is down", "truck_down", truck=trip.truck))
            elif stage <= POURING:
                actions.append(_action("The load is lost", "load_lost", trip=name))
            yield _alert("overdue", f"{name}:{STAGES[stage]}", message, *actions, **about)
    for name, (_, at, cause) in memory.lapsed.items():
        has_begun = name in seen.trips and seen.trips[name].has_begun
        is_assigned = name in seen.trips and seen.trips[name].assignment
        if seen.is_recent(at) and not (has_begun or is_assigned):
            message = f"The assignment of {name} is set free. {cause}"
            yield _alert(
                "assignment_freed", name, message, order=memory.trips[name].order, trip=name
            )


def _of_events(seen: Happenings) -> Iterator[Alert]:
    for down in seen.outages:
        if down.until is None or down.until > (seen.now or down.at):
            kind = down.resource.removesuffix("s")
            lasts = "the rest of the day" if down.until is None else minutes(down.until - down.at)
            message = f"{kind.capitalize()} {down.id} is down for {lasts}."
            back = _action("It is back", f"{kind}_up", **{kind: down.id})
            yield _alert(f"{kind}_down", down.id, message, back, **{kind: down.id})
    for ticket in seen.unmatched:
        if seen.is_recent(ticket.at):
            whose = f"truck {ticket.truck}" if ticket.trip is None else f"trip {ticket.trip}"
            message = f"The {STAGES[ticket.stage]} ticket for {whose} does not count. "
            if ticket.trip in seen.trips:
                message += "A later stage has an earlier time."
            else:
                message += "It fits no trip, or is later than a later stage. A load that the plan "
                message += "lacks needs a loading ticket with its order, truck, plant and volume."
            trip = seen.trips.get(ticket.trip or "")
            about = {"order": trip.order, "truck": trip.truck} if trip else {"truck": ticket.truck}
            undo = _action("Undo the ticket", "undo", event=ticket.version)
            yield _alert("unmatched_ticket", ticket.version, message, undo, **about)
