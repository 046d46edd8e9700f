"""What passes between a live day's tables and the code that checks its events and plans it.

Solver processes use these, so this module imports no database library. Texts are JSON, and times
Unix times.
"""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from uuid import UUID

from app.storage.results import WrittenDay, WrittenPlan


@dataclass(frozen=True, slots=True)
class DayState:
    """All that a live day is planned from, as of one moment."""

    request: str
    clock: str
    tracking: str
    notice_minutes: float
    replan_seconds: float
    now: int | None = None
    version: int = 0
    log: str = "[]"
    problem: str | None = None
    plan: str | None = None
    memory: str | None = None
    """With `problem` and `plan`, from the last `WrittenDay`."""

    @property
    def by_clock(self) -> bool:
        """Whether trips run as planned where no ticket says otherwise."""
        return self.tracking == "planned"

    def after(self, written: WrittenDay) -> DayState:
        return replace(self, problem=written.problem, plan=written.plan, memory=written.memory)


@dataclass(frozen=True, slots=True)
class DayHead:
    """What an event is checked against that needs neither the day's request nor its plan."""

    timezone: str
    date: datetime.date
    clock: str
    now: int | None
    version: int
    ids: str
    trip_ids: str
    times: tuple[tuple[int, int], ...] = ()
    """For an undo: the versions that count on the `events` clock, each with its time."""


@dataclass(frozen=True, slots=True)
class NewEvent:
    sender_id: str | None
    fingerprint: str
    at: int
    on_clock: bool
    sent: str
    effects: str


@dataclass(frozen=True, slots=True)
class Settled:
    """Events that have been checked, with what they change in the day's row."""

    events: list[NewEvent]
    ids: str | None = None
    """Given if later events must be checked with these in mind."""
    name: str | None = None
    undone: set[int] | None = None
    """Every version that no longer counts, if there is an undo."""
    holds_at: int | None = None
    """The day's version, if they must follow that very one."""
    request: str | None = None
    """The day's, if drives have been added to its `routed`. Only given along with `ids`."""


@dataclass(frozen=True, slots=True)
class OpenedDay:
    fingerprint: str
    name: str | None
    date: datetime.date
    timezone: str
    ids: str
    state: DayState
    job: UUID | None
    first_plan: WrittenPlan | None
    """That of the job which it goes on from."""
