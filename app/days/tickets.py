"""Which trip each ticket is about.

Tickets are read in the order of their `at`, each against the plan that held then, so the order in
which they arrived plays no part.
"""

from __future__ import annotations

from collections import defaultdict

from app.conversion.day import Day
from app.days.effects import AT_PLANT, LOADING, TO_PLANT, WASHING, Down, Effect, Loss, Ticket, only
from app.days.memory import Record
from app.days.tracked import Tracked, is_known
from app.presentation.changes import unused_name

REPEAT_SECONDS = 10 * 60
"""A second ticket for a stage of a load that no plan has had is a repeat, if it is this close."""


class Tickets:
    def __init__(
        self, day: Day, records: dict[str, Record], effects: list[Effect], by_clock: bool
    ) -> None:
        """With `by_clock`, trips run as planned where no ticket says otherwise."""
        self._day, self._records, self._by_clock = day, records, by_clock
        self.trips: dict[str, Tracked] = {}
        """Those that have a ticket."""
        self.matched: list[tuple[Ticket, Tracked]] = []
        self.unmatched: list[Ticket] = []
        self._current: dict[str, Tracked] = {}
        self._ever_on: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for name, record in records.items():
            for slot in (record.intended, *(slot for _, slot in record.former)):
                self._ever_on[slot.truck][name] = None
        self._lost_at = {loss.trip: loss.at for loss in reversed(only(Loss, effects))}
        self._breakdowns = [d for d in only(Down, effects) if d.resource == "trucks"]
        tickets = only(Ticket, effects)
        # At one moment, a truck is back from a trip before it loads for the next.
        in_turn = sorted(tickets, key=lambda t: (t.at, -t.stage, t.trip is None, t.version))
        self._trucks_named = {t.trip: t.truck for t in in_turn if t.trip and t.truck}
        for ticket in in_turn:
            trip = self._trip_of(ticket) if self._is_of_this_day(ticket) else None
            if trip and not _is_out_of_turn(ticket, trip):
                self._note(ticket, trip)
            else:
                self.unmatched.append(ticket)

    def _is_of_this_day(self, ticket: Ticket) -> bool:
        ids = self._day.ids
        named = (ticket.order, ids.orders), (ticket.truck, ids.trucks), (ticket.plant, ids.depots)
        return all(name is None or name in known for name, known in named)

    def _trip_of(self, ticket: Ticket) -> Tracked | None:
        name = ticket.trip or self._name_for(ticket)
        if name in self.trips:
            return self.trips[name]
        if name is not None and name in self._records:
            trip = Tracked.of(name, self._records[name], self._records[name].slot_at(ticket.at))
            trip.truck = self._trucks_named.get(name, trip.truck)
            return trip if is_known(self._day, trip.order, trip.truck, trip.plant) else None
        return self._unplanned(ticket) if ticket.is_whole_load else None

    def _name_for(self, ticket: Ticket) -> str | None:
        """The truck's current or next trip."""
        current, at, stage = self._current.get(ticket.truck or ""), ticket.at, ticket.stage
        choices = []
        if current and ticket.order in (None, current.order) and not self._is_over(current, ticket):
            last = max(current.reported)
            if stage <= last and not _may_be_next_trip(current, ticket):
                return current.id
            if stage > last:
                if not self._by_clock:
                    return current.id
                expected = current.reported[last] + current.intended[stage] - current.intended[last]
                choices.append((abs(at - expected), current.id))
        for name in self._ever_on.get(ticket.truck or "", ()):
            record = self._records[name]
            slot = record.slot_at(at)
            if (
                name not in self.trips
                and not (stage < WASHING and self._lost_at.get(name, at) < at)
                and self._trucks_named.get(name, slot.truck) == ticket.truck
                and ticket.order in (None, record.order)
                and (record.was_planned_at(at) or record.ticketed)
                and not (record.given and slot.times[AT_PLANT] < at and stage < TO_PLANT)
                and not (self._by_clock and current and _precedes(record, current))
            ):
                rank = abs(at - slot.times[stage]) if self._by_clock else slot.times[LOADING]
                choices.append((rank, name))
        return min(choices)[1] if choices else None

    def _is_over(self, current: Tracked, ticket: Ticket) -> bool:
        """Whether the ticket is for a load, and the truck has lost the one that it had."""
        if ticket.stage < WASHING and self._lost_at.get(current.id, ticket.at) < ticket.at:
            return True
        return ticket.stage == LOADING and any(
            down.id == current.truck and current.first_seen <= down.at < ticket.at
            for down in self._breakdowns
        )

    def _unplanned(self, ticket: Ticket) -> Tracked | None:
        assert ticket.order and ticket.truck and ticket.plant and ticket.volume
        shown = self._day.clock.moment(ticket.at - self._day.clock.origin)
        usual = f"{ticket.order[:60]}-{ticket.truck[:40]}-{shown:%H%M}"
        name = ticket.trip or unused_name(usual, set(self.trips))
        times = (ticket.at,) * (AT_PLANT + 1)
        record = self._records.get(name)
        load = ticket.order, ticket.truck, ticket.plant, ticket.volume
        return Tracked(name, *load, times, record.return_to if record else ticket.plant, record)

    def _note(self, ticket: Ticket, trip: Tracked) -> None:
        if trip.id not in self.trips:
            self.trips[trip.id] = self._current[trip.truck] = trip
        trip.reported.setdefault(ticket.stage, ticket.at)
        trip.volume = ticket.volume or trip.volume
        if ticket.plant and ticket.stage >= TO_PLANT:
            trip.return_to, trip.told_return = ticket.plant, True
        elif ticket.plant in self._day.ids.plants:
            trip.plant = ticket.plant
        self.matched.append((ticket, trip))


def _is_out_of_turn(ticket: Ticket, trip: Tracked) -> bool:
    """Whether a later stage has an earlier time. Of the two tickets, that earlier one counts."""
    is_news = ticket.stage not in trip.reported
    return is_news and any(s > ticket.stage and at < ticket.at for s, at in trip.reported.items())


def _precedes(record: Record, current: Tracked) -> bool:
    return record.assumed and record.intended.times[LOADING] < current.first_seen


def _may_be_next_trip(current: Tracked, ticket: Ticket) -> bool:
    """For a stage that the trip has passed: whether the truck has had time to come round to it."""
    last, times = max(current.reported), current.intended
    if ticket.stage == LOADING and last >= WASHING:
        return True
    round_trip = times[AT_PLANT] - times[last] + times[ticket.stage] - times[LOADING]
    needed = round_trip / 2 if times[AT_PLANT] > times[LOADING] else REPEAT_SECONDS
    return ticket.at - current.reported[last] >= needed
