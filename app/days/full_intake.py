"""Checks the events that need the day's request, its log or its plan, and settles their effects."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from app.conversion.clock import time_of_day
from app.conversion.midnight import DAY, days_to
from app.conversion.units import to_seconds, to_thousandths
from app.days import effects as fx
from app.days.amending import as_it_stands, date_and_check
from app.days.batch import Sent
from app.days.intake import Intake, refusal
from app.days.moves import assignment_for, still_to_make, violations_of
from app.days.names import Names
from app.days.situation import Situation, situation_of
from app.live.progress import Data
from app.presentation.changes import unused_name
from app.schemas import events
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.day_records import DayHead, DayState, Settled

_NOT_AMENDMENTS = {
    *("type", "id", "at", "now", "cancel_orders", "remove_trucks", "delays", "lost_trips"),
    *("lock_trips", "unlock_trips", "locked_trips"),
}
"""The fields of a `change` that have effects of their own."""


class FullIntake(Intake):
    def __init__(self, head: DayHead, state: DayState, limits: Limits) -> None:
        super().__init__(head, limits)
        self._state, self._request = state, PlanRequest.model_validate_json(state.request)
        self._log = fx.read_log(state.log)
        self._name: str | None = None
        self._has_undo = self._refers_to_batch = False

    def settle(self, batch: list[Sent]) -> Settled:
        return Settled(
            super().settle(batch).events,
            self._names.write(),
            self._name,
            fx.undone(self._log) if self._has_undo else None,
            self._head.version if self._refers_to_batch else None,
        )

    def situation(self, *more: fx.Effect) -> Situation:
        """The day with the events so far, which no plan need cover yet."""
        if self._state.memory is None:
            raise refusal("", "The day has no plan yet, and so no trips.")
        for effect in more:
            effect.version = self._version + 1
        return situation_of(replace(self._state, now=self._now), [*self._log, *more])

    def assignment(self, situation: Situation, move: events.Move, at: int) -> fx.Assignment:
        trip = still_to_make(situation, self._known("trip", move.trip, self._trips), "trip")
        truck = self._known("truck", move.truck or trip.truck, self._names.trucks)
        plant = self._known("plant", move.plant or trip.plant, self._names.plants)
        loads = None if move.load_start is None else self._time("load_start", move.load_start)
        return assignment_for(situation, trip, truck, plant, loads, at)

    def _stated_time(self, event: events.Event) -> int | None:
        if not isinstance(event, events.ChangeEvent) or event.now is None:
            return super()._stated_time(event)
        now = self._time("now", event.now)
        if super()._stated_time(event) not in (None, now):
            raise refusal("now", "This differs from at, for which it stands. Give one of them.")
        return now

    def _effects(self, event: events.Event, at: int) -> list[fx.Effect]:
        first = len(self._log)
        match event:
            case events.OrderEvent():
                self._order(event, at)
            case events.ChangeEvent():
                self._change(event, at)
            case events.TruckDownEvent() | events.PlantDownEvent():
                self._down(event, at)
            case events.TruckUpEvent() | events.PlantUpEvent():
                self._note_checked(fx.Up(at, *self._resource(event)))
            case events.AssignEvent():
                situation = self.situation()
                chosen = replace(self.assignment(situation, event, at), force=event.force)
                self._assign(situation, {"": chosen})
            case events.UndoEvent():
                self._undo(event, at)
            case _:
                self._note(*super()._effects(event, at))
        return self._log[first:]

    def _note(self, *effects: fx.Effect) -> None:
        for effect in effects:
            effect.version = self._version
        self._log += effects

    def _note_checked(self, effect: fx.Effect, path: str = "", lead: str = "") -> None:
        self._note(effect)
        try:
            day = as_it_stands(self._request, self._log, self._now, self._limits, {})
        except InvalidInput as error:
            raise InvalidInput(
                (path, lead + _of_the_day(e.message)) for e in error.errors
            ) from None
        self._names = Names.of(day)

    def _amend(self, changes: Data, at: int) -> None:
        span, now = self._names.span, self._now
        amendment = fx.Amendment(at, changes, version=self._version)
        dating_at = None if now is None or span.hold(at) != at else at
        try:
            day = date_and_check(self._request, self._log, amendment, dating_at, self._limits)
        except InvalidInput as error:
            raise InvalidInput((path, _of_the_day(cause)) for path, cause in error.errors) from None
        self._note(amendment)
        self._names, self._name = Names.of(day), changes.get("name") or self._name

    def _order(self, event: events.OrderEvent, at: int) -> None:
        sent = event.as_sent()
        try:
            self._amend({"orders": [sent["order"]], "travel": sent.get("travel", [])}, at)
        except InvalidInput as error:
            errors = ((re.sub(r"^orders(\[0])?", "order", p), cause) for p, cause in error.errors)
            raise InvalidInput(errors) from None

    def _resource(self, event: events.Event) -> tuple[fx.Resource, str]:
        if truck := getattr(event, "truck", None):
            return "trucks", self._known("truck", truck, self._names.trucks)
        return "plants", self._known("plant", getattr(event, "plant", ""), self._names.plants)

    def _down(self, event: events.TruckDownEvent | events.PlantDownEvent, at: int) -> None:
        until = None
        if event.until is not None:
            until = self._time("until", event.until)
            if time_of_day(event.until) is not None and days_to(until, at) == 1:
                until += DAY
            if until <= at:
                raise refusal("until", f"This is not after at ({self._clock.iso(at)}).")
        keeps_load = getattr(event, "keeps_load", False)
        self._note_checked(fx.Down(at, *self._resource(event), until, keeps_load))

    def _undo(self, event: events.UndoEvent, at: int) -> None:
        if event.event >= self._version:
            raise refusal("event", f"The day has only {self._version - 1:,} events before this.")
        if event.event in fx.undone(self._log):
            raise refusal("event", f"Event {event.event} is undone already.")
        self._has_undo = True
        self._refers_to_batch |= event.event > self._head.version
        lead = "A later event rests on it, and must be undone first. Without it: "
        had, undo = self._names, fx.Undo(at, event.event, version=self._version)
        if self._head.clock == "events":
            void = fx.undone([*self._log, undo])
            times = [time for version, time in self._times.items() if version not in void]
            self._now = max([*times, at] if event.at else times, default=None)
        self._note_checked(undo, "event", lead)
        gone = {*had.orders, *had.depots} - {*self._names.orders, *self._names.depots}
        if self._state.memory and (gone or {*had.trucks} - {*self._names.trucks}):
            self._check_tickets_stay()

    def _check_tickets_stay(self) -> None:
        """The last effect is an undo that takes an order, a truck or a plant away."""
        before = situation_of(replace(self._state, now=self._now), self._log[:-1])
        matched = {ticket.version for ticket, _ in before.tracking.tickets.matched}
        for ticket in self.situation().tracking.tickets.unmatched:
            if ticket.version in matched:
                raise refusal("event", f"Ticket {ticket.version} rests on it. Undo that first.")

    def _assign(self, situation: Situation, by_path: dict[str, fx.Assignment]) -> None:
        paths = {choice.trip: path for path, choice in by_path.items() if not choice.force}
        if paths:
            errors = [
                (
                    paths[str(found.trip)],
                    f"Trip {found.trip} would break {found.code}. {found.message}",
                )
                for found in violations_of(situation, list(by_path.values()))
            ]
            if errors:
                raise InvalidInput(errors)
        self._note(*by_path.values())
        self._trips |= {choice.trip: choice.order for choice in by_path.values()}

    def _change(self, event: events.ChangeEvent, at: int) -> None:
        changes = {k: v for k, v in event.as_sent().items() if k not in _NOT_AMENDMENTS}
        for name, field, known, fields in (
            ("orders", "cancel_orders", self._names.orders, {"status": "cancelled"}),
            ("trucks", "remove_trucks", self._names.trucks, {"out_of_service": True}),
        ):
            for n, id in enumerate(getattr(event, field)):
                self._known(f"{field}[{n}]", id, known, name.removesuffix("s"))
                changes.setdefault(name, []).append({"id": id} | fields)
        if changes:
            self._amend(changes, at)
        for field, effect in (("lost_trips", fx.Loss), ("unlock_trips", fx.Release)):
            for n, id in enumerate(getattr(event, field)):
                self._note(effect(at, self._known(f"{field}[{n}]", id, self._trips, "trip")))
        if event.delays:
            self._delay(event, at)
        if event.lock_trips or event.locked_trips:
            self._lock(event, at)

    def _delay(self, event: events.ChangeEvent, at: int) -> None:
        """It holds up the next stage of a trip that has begun, or else the trip's truck."""
        trips = self.situation().trips
        for n, delay in enumerate(event.delays):
            trip = trips[self._known(f"delays[{n}].trip", delay.trip, trips, "trip")]
            stage = fx.LOADING if trip.stage is None else min(trip.stage + 1, fx.AT_PLANT)
            due = trip.times[stage]
            until = due + to_seconds(delay.minutes)
            if trip.has_begun:
                self._note(fx.Delay(at, trip.id, stage, until))
            elif until > due:
                self._note_checked(fx.Down(due, "trucks", trip.truck, until, keeps_load=True))

    def _lock(self, event: events.ChangeEvent, at: int) -> None:
        situation, names, chosen = self.situation(), self._names, {}
        for n, name in enumerate(event.lock_trips):
            path, trip = f"lock_trips[{n}]", situation.trips.get(name)
            if not (trip and trip.has_begun):
                trip = still_to_make(situation, name, path)
                chosen[path] = assignment_for(situation, trip, trip.truck, trip.plant, None, at)
        taken = {*self._trips, *(trip.id for trip in event.locked_trips if trip.id)}
        loads: Counter[str] = Counter()
        for n, given in enumerate(event.locked_trips):
            path = f"locked_trips[{n}]"
            loads[given.order] += 1
            name = given.id or unused_name(f"{given.order}-{loads[given.order]}", taken)
            if name in situation.trips:
                still_to_make(situation, name, f"{path}.id")
            if self._trips.get(name, given.order) != given.order:
                raise refusal(f"{path}.id", f"Trip {name} is for order {self._trips[name]}.")
            if any(choice.trip == name for choice in chosen.values()):
                raise refusal(f"{path}.id", f"Trip {name} is locked twice.")
            chosen[path] = fx.Assignment(
                at,
                name,
                self._known(f"{path}.order", given.order, names.orders, "order"),
                self._known(f"{path}.truck", given.truck, names.trucks, "truck"),
                self._known(f"{path}.plant", given.plant, names.plants, "plant"),
                to_thousandths(given.volume),
                self._time(f"{path}.load_start", given.load_start),
                self._time(f"{path}.pour_start", given.pour_start),
            )
        self._assign(situation, chosen)


def _of_the_day(cause: str) -> str:
    """A draft speaks of a re-plan's parent."""
    return cause.replace("In the parent's ", "In the day's ", 1)
