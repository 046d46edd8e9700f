"""Checks the events that come by the thousand, against names alone, and settles their effects."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable
from zoneinfo import ZoneInfo

from app.conversion.clock import Clock
from app.conversion.midnight import DAY
from app.conversion.units import to_thousandths
from app.days.batch import Sent
from app.days.effects import LOADING, TO_PLANT, Effect, Loss, Release, Ticket, write_effects
from app.days.names import Names
from app.schemas.errors import InvalidInput, printable, suggestion
from app.schemas.events import (
    STAGES,
    Event,
    LoadLostEvent,
    ReleaseEvent,
    TicketEvent,
    TickEvent,
    UndoEvent,
)
from app.schemas.limits import Limits
from app.storage.day_records import DayHead, NewEvent, Settled

AHEAD_SECONDS = 5 * 60
"""How far a sender's clock may be ahead of the wall clock."""

_LIGHT = (TicketEvent, TickEvent, LoadLostEvent, ReleaseEvent)


def is_light(batch: Iterable[Sent]) -> bool:
    """Whether `Intake` can check it."""
    return all(isinstance(sent.event, _LIGHT) for sent in batch)


def refusal(path: str, message: str) -> InvalidInput:
    return InvalidInput([(path, message)])


class Intake:
    def __init__(self, head: DayHead, limits: Limits) -> None:
        self._head, self._limits = head, limits
        self._clock = Clock(ZoneInfo(head.timezone), head.date)
        self._names = Names.read(head.ids)
        self._trips: dict[str, str] = json.loads(head.trip_ids)
        """By id, each one's order."""
        self._now, self._version, self._times = head.now, head.version, dict(head.times)

    def settle(self, batch: list[Sent]) -> Settled:
        """Raises `InvalidInput` for the first event that is refused."""
        if self._version + len(batch) > (most := self._limits.day_events):
            raise refusal(
                "events", f"The limit is {most:,} events a day. It has {self._version:,}."
            )
        return Settled([self._settle(sent) for sent in batch])

    def _settle(self, sent: Sent) -> NewEvent:
        event, self._version = sent.event, self._version + 1
        try:
            stated = self._stated_time(event)
            if stated is not None and self._head.clock == "events":
                self._now = stated if self._now is None else max(self._now, stated)
            at = self._unstated_time() if stated is None else stated
            effects = self._effects(event, at)
        except InvalidInput as error:
            raise error.under(sent.path) from None
        written = write_effects(effects)
        # An undo must be able to take back the time that it would itself be given.
        on_clock = stated is not None or (at == self._now and not isinstance(event, UndoEvent))
        if on_clock:
            self._times[self._version] = at
        return NewEvent(event.id, sent.fingerprint, at, on_clock, sent.json, written)

    def _unstated_time(self) -> int:
        """Now. Before the events clock has started, a time before all of the day's work."""
        if self._now is not None:
            return self._now
        return self._clock.from_midnight_before(self._names.first).origin

    def _stated_time(self, event: Event) -> int | None:
        return None if event.at is None else self._time("at", event.at)

    def _time(self, path: str, text: str) -> int:
        try:
            time = self._names.span.moment(self._clock, text)
        except ValueError as error:
            raise refusal(path, str(error)) from None
        self._check_horizon(path, time)
        return time

    def _check_horizon(self, path: str, time: int) -> None:
        most = self._limits.horizon_days
        if (days := max(self._names.last - time, time - self._names.first) / DAY) > most:
            cause = f"This is {days:,.1f} days from the day's orders, and the limit is {most:g}."
            raise refusal(path, cause)

    def _effects(self, event: Event, at: int) -> list[Effect]:
        match event:
            case TicketEvent():
                self._check_is_past(event, at)
                return [self._ticket(event, at)]
            case LoadLostEvent():
                self._check_is_past(event, at)
                return [Loss(at, self._known("trip", event.trip, self._trips), event.reason)]
            case ReleaseEvent():
                return [Release(at, self._known("trip", event.trip, self._trips))]
        assert isinstance(event, TickEvent)
        return []

    def _check_is_past(self, event: Event, at: int) -> None:
        if self._now is None:
            raise refusal("at", "The day's clock has not started, so this needs a time.")
        self._check_horizon("at", at)
        if at > self._now + AHEAD_SECONDS:
            now = self._clock.iso(self._now)
            raise refusal("at", f"This has not happened yet. It is now {now}.")

    def _ticket(self, event: TicketEvent, at: int) -> Ticket:
        names, stage = self._names, STAGES.index(event.status)
        if event.trip is None and event.truck is None:
            raise refusal("trip", "A ticket needs a trip or a truck.")
        volume = None if event.volume is None else to_thousandths(event.volume)
        ticket = Ticket(at, stage, event.trip, event.truck, event.order, event.plant, volume)
        for field, known in (
            ("truck", names.trucks),
            ("order", names.orders),
            ("plant", names.depots if stage >= TO_PLANT else names.plants),
        ):
            if (name := getattr(event, field)) is not None:
                self._known(field, name, known)
        if event.trip is not None:
            if ticket.is_whole_load and event.order:
                self._trips.setdefault(event.trip, event.order)
            order = self._trips[self._known("trip", event.trip, self._trips)]
            if event.order not in (None, order):
                cause = f"Trip {event.trip} is for order {order}. Send another order's load as a "
                raise refusal("order", f"{cause}{STAGES[LOADING]} ticket with no trip.")
        return ticket

    def _known(self, path: str, name: str, known: Collection[str], kind: str = "") -> str:
        if name not in known:
            cause = f"There is no {kind or path} {printable(name)}."
            raise refusal(path, cause + suggestion(name, known))
        return name
