"""A stored request and its plan, read back to go on from."""

from __future__ import annotations

from functools import cached_property

from pydantic import BaseModel, Field

from app.conversion.day import Day, to_day
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from app.schemas.request import PlanRequest


class _Trip(PlannedTrip):
    status: str | None = Field(default=None, exclude=True)
    """A live day's plan also lists the trips that are lost."""


class Decisions(BaseModel):
    """All that is read of a stored plan."""

    engine: str
    trips: list[_Trip]
    pump_jobs: list[PlannedPumpJob] = []

    @cached_property
    def made(self) -> list[PlannedTrip]:
        return [trip for trip in self.trips if trip.status != "lost"]


def stored(request: str, plan: str) -> tuple[Day, list[PlannedTrip], list[PlannedPumpJob]]:
    day = to_day(PlanRequest.model_validate_json(request), solving=False)
    decided = Decisions.model_validate_json(plan)
    return day, decided.made, decided.pump_jobs
