"""A plan that a caller brings to be checked, and the answer."""

from __future__ import annotations

from pydantic import BaseModel, Field

from app.schemas.plan import Summary
from app.schemas.request import GivenPumpJob, GivenTrip, PlanRequest
from app.schemas.values import Input


class CheckRequest(Input):
    problem: PlanRequest = Field(description="The day.")
    trips: list[GivenTrip] = Field(description="The plan. Loads may be smaller than full.")
    pump_jobs: list[GivenPumpJob] = Field(default=[], description="Which pump each order gets.")


class Violation(BaseModel):
    code: str = Field(description="The rule.", examples=["cold_joint"])
    message: str = Field(description="What breaks it, and by how much.")
    trip: str | int | None = Field(
        description="The trip's `id`, or if it has none its place in `trips`, from 0."
    )


class CheckResponse(BaseModel):
    valid: bool = Field(description="Whether there is no violation.")
    violations: list[Violation] = Field(description="The rules that are broken.")
    warnings: list[Violation] = Field(description="Rules that locked trips break or force.")
    request_warnings: list[str] = Field(
        description="How the request and the trips were read, as in a plan's `warnings`."
    )
    cost: float = Field(description="The sum of weight × amount.")
    summary: Summary = Field(description="The day's figures.")
