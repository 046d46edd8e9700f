"""A live day, its plan and its alerts, as callers state and receive them."""

from __future__ import annotations

import datetime
from typing import Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field

from app.schemas.checks import Violation
from app.schemas.events import Stage, TimeName
from app.schemas.live import all_optional
from app.schemas.plan import Changes, Moment, Placement, Plan, PlannedTrip, Summary
from app.schemas.request import PlanRequest
from app.schemas.values import Date, Id, Input, Minutes, Text

ClockKind = Literal["wall", "events"]
Tracking = Literal["planned", "tickets"]


class DayProblem(all_optional(PlanRequest)):  # type: ignore[misc]
    """A request as for a job. With a `fleet` it may leave out what that supplies."""


class NewDay(Input):
    """Give `problem`, `fleet` or both; or else `job`."""

    problem: DayProblem | None = Field(default=None, description="The day to plan.")
    job: UUID | None = Field(default=None, description="A job that has ended, to go on from.")
    fleet: Id | None = Field(default=None, description="The name of a saved fleet.")
    name: Text | None = Field(default=None, description="In place of the problem's.")
    date: Date | None = Field(
        default=None, description="In place of the problem's. With a `fleet`, by default today."
    )
    clock: ClockKind = Field(
        default="wall", description="With `events`, `now` is the latest `at`: for replays."
    )
    tracking: Tracking = Field(
        default="planned",
        description="With `planned` a trip runs as planned unless an event says otherwise. With "
        "`tickets` it has begun only when a ticket says so.",
    )
    notice_minutes: Minutes = Field(
        default=90, description="A will-call that is not firm so long before its start is held."
    )
    replan_seconds: float = Field(
        default=1, strict=True, gt=0, le=60, description="About the longest that a re-plan takes."
    )


class AlertAction(BaseModel):
    label: str = Field(description="For a button.", examples=["Make it firm"])
    event: dict[str, Any] = Field(description="The event to post.")


class Alert(BaseModel):
    id: str = Field(description="The same for as long as its cause lasts.")
    code: str = Field(description="Its kind, or the code of a broken rule.", examples=["overdue"])
    message: str = Field(description="What is the matter.")
    order: str | None = Field(default=None, description="The order that it is about.")
    truck: str | None = Field(default=None, description="The truck that it is about.")
    plant: str | None = Field(default=None, description="The plant that it is about.")
    trip: str | None = Field(default=None, description="The trip that it is about.")
    actions: list[AlertAction] = Field(default=[], description="Events that would answer it.")


class LiveDay(BaseModel):
    id: UUID = Field(description="Given by the service.")
    name: str | None = Field(description="A label.")
    date: datetime.date = Field(description="The day of times such as 08:00.")
    timezone: str = Field(description="The zone of its times.", examples=["Europe/Brussels"])
    clock: ClockKind = Field(description="What `now` follows.")
    tracking: Tracking = Field(description="What tells that a trip has begun.")
    notice_minutes: float = Field(description="The notice that a will-call must give.")
    now: Moment | None = Field(description="Null on the `events` clock until an event has a time.")
    version: int = Field(description="The number of events.")
    planned_version: int = Field(description="How many of them the plan covers.")
    plan_version: int = Field(description="0 while there is no plan. It grows with each one.")
    job: UUID | None = Field(description="The job that made the plan.")
    cost: float | None = Field(description="Of the plan.")
    summary: Summary | None = Field(description="Of the plan.")
    alerts: list[Alert] = Field(description="What needs a dispatcher now, the most urgent first.")
    created_at: Moment = Field(description="When it was opened.")


class DayPage(BaseModel):
    items: list[LiveDay] = Field(description="Newest first.")
    next_cursor: str | None = Field(description="Pass it as `cursor`; null on the last page.")


class DayTrip(PlannedTrip):
    status: Literal["planned", "lost"] | Stage = Field(description="How far it has come.")
    actual: list[TimeName] = Field(description="The names of the times that tickets gave.")
    assigned: bool = Field(description="A dispatcher has locked it, and it has not begun.")
    overdue_since: Moment | None = Field(
        description="When its next stage was due, if that has passed with no ticket."
    )


class Outage(BaseModel):
    truck: str | None = Field(default=None, description="The truck that is down.")
    plant: str | None = Field(default=None, description="The plant that is down.")
    start: Moment = Field(description="When it went down.")
    end: Moment | None = Field(description="When it is back; null for the rest of the day.")


class DayPlan(Plan):
    trips: list[DayTrip] = Field(  # type: ignore[assignment]
        description="In loading order. Lost ones are here, and in no other part of the plan."
    )
    now: Moment | None = Field(description="The moment for which it was made.")
    version: int = Field(description="How many events it covers.")
    outages: list[Outage] = Field(description="What `truck_down` and `plant_down` have said.")


class Preview(BaseModel):
    """What an `assign` would do."""

    trip: Placement = Field(description="The trip as it would be locked.")
    violations: list[Violation] = Field(description="The rules that it would break.")
    extra_cost: float | None = Field(
        description="What the day would cost more, after a short search. Null if it breaks a rule."
    )
    unserved_volume: float | None = Field(description="How much more would go undelivered.")
    changes: Changes | None = Field(description="This trip's, and those that make room for it.")
