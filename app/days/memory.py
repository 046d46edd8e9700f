"""What one re-plan of a day leaves to the next. It is stored, so a new field needs a default.

Nothing that an event said is here: that is read from the log each time, so that a late event or an
undo needs nothing taken back. Times are Unix times, and volumes thousandths.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from app.days.effects import LOADING, Assignment
from solvers.timeline import Delivery

Times = tuple[int, ...]
"""Those of `TIME_NAMES`."""

MOST_FORMER = 30
"""Of one trip. The first and the latest are kept."""
NOTABLE_SECONDS = 15 * 60
"""A loading that is put off by less keeps its place among its truck's."""


def times_of(delivery: Delivery, origin: int) -> Times:
    d, trip = delivery, delivery.trip
    times = trip.load_start, d.load_end, d.arrive, trip.pour_start, d.pour_end, d.wash_end
    return tuple(origin + int(time) for time in (*times, d.return_at))


class Slot(NamedTuple):
    """A trip as a plan has it."""

    truck: str
    plant: str
    volume: int
    times: Times


@dataclass(slots=True)
class Record:
    """A trip that some plan of the day has had."""

    order: str
    intended: Slot
    """As the engine last placed it, or as it stood when it began."""
    shown: Times
    """In the last plan."""
    return_to: str
    added_at: int | None = None
    dropped_at: int | None = None
    is_dropped: bool = False
    """It is in the plan only while it has a ticket."""
    former: list[tuple[int, Slot]] = field(default_factory=list)
    """Earlier slots, each with the `now` of the plan that replaced it. Late tickets mean these."""
    holds_pour: bool = False
    """Its pour is planned later than its truck and its site would allow."""
    rests: bool = False
    """Its driver must have a break before it."""
    tentative: bool = False
    assumed: bool = False
    """It has begun with no ticket."""
    ticketed: bool = False
    is_lost: bool = False
    given: bool = False
    """It had begun when the day was opened."""
    overdue: tuple[int, int] | None = None
    """The stage whose ticket is awaited, and when that was due."""

    def slot_at(self, moment: int) -> Slot:
        return next((slot for until, slot in self.former if moment < until), self.intended)

    def was_planned_at(self, moment: int) -> bool:
        if self.added_at is not None and moment < self.added_at:
            return False
        return not self.is_dropped or (self.dropped_at is not None and moment < self.dropped_at)

    def drop(self, now: int | None) -> None:
        if not self.is_dropped:
            self.is_dropped, self.dropped_at, self.assumed = True, now, False

    def move_to(self, slot: Slot, now: int | None) -> None:
        old, self.intended = self.intended, slot
        put_off = slot.times[LOADING] - old.times[LOADING]
        if now is not None and (slot[:3] != old[:3] or not 0 <= put_off < NOTABLE_SECONDS):
            self.former.append((now, old))
            del self.former[1 : 1 - MOST_FORMER]


class Mark(NamedTuple):
    """A field that a re-plan wrote into the request, such as a truck's `heading`."""

    name: str
    """That of the list."""
    id: str
    field: str
    stated: Any
    """What it replaced. The mark lapses when an event changes that."""
    value: Any
    at: int | None
    version: int


class Step(NamedTuple):
    """What one re-plan changed in answer to a dispatcher, for an undo to put back."""

    after: int
    version: int
    """It covered the events from the one behind `after` to this."""
    slots: dict[str, Slot | None]
    """By trip, as it was before. None for one that was not in the plan."""


@dataclass(slots=True)
class Memory:
    version: int = 0
    now: int | None = None
    searched_at: int | None = None
    """The `now` of the last plan for which the engine ran."""
    trips: dict[str, Record] = field(default_factory=dict)
    locks: list[Assignment] = field(default_factory=list)
    """The trips that the first request locked, and that had not begun."""
    marks: list[Mark] = field(default_factory=list)
    lapsed: dict[str, tuple[int, int | None, str]] = field(default_factory=dict)
    """By trip: the version of an assignment that was set free, when, and why."""
    held: list[str] = field(default_factory=list)
    """The will-calls that are on hold for want of notice."""
    shortfall: int = 0
    cold_joints: list[str] = field(default_factory=list)
    """The trips that come after one."""
    steps: list[Step] = field(default_factory=list)

    def place(self, name: str, order: str, slot: Slot, now: int | None) -> Record:
        """Puts a trip that has not begun into the plan, or moves it there."""
        if (record := self.trips.get(name)) is None or record.order != order:
            record = self.trips[name] = Record(order, slot, slot.times, slot.plant, now)
        record.move_to(slot, now)
        record.shown, record.is_dropped, record.assumed = slot.times, False, False
        return record

    def slots(self) -> dict[str, Slot]:
        return {name: r.intended for name, r in self.trips.items() if not r.is_dropped}


_MEMORY = TypeAdapter(Memory)


def read_memory(text: str) -> Memory:
    return _MEMORY.validate_json(text)


def write_memory(memory: Memory) -> str:
    return _MEMORY.dump_json(memory, exclude_defaults=True).decode()
