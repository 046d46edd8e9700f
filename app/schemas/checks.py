"""Judging a plan that a caller brings."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, Field

from app.examples import example_data
from app.schemas.convert import Day, to_day
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.midnight import tell, trips_after_midnight, with_dates
from app.schemas.plan import Summary
from app.schemas.present import to_summary
from app.schemas.reading import read_json, validate
from app.schemas.request import GivenTrip, PlanRequest
from app.schemas.values import Input
from solvers import checker

_EXAMPLE_TRIPS = [
    {"order": order, "truck": truck, "plant": "plant", "volume": volume}
    | {"load_start": load_start, "pour_start": pour_start}
    for order, truck, volume, load_start, pour_start in [
        ("slab", "T1", 8, "07:35", "08:00"),
        ("slab", "T2", 8, "07:55", "08:20"),
        ("footing", "T1", 6, "09:10", "09:30"),
    ]
]
_EXAMPLE = {"problem": example_data("tiny"), "trips": _EXAMPLE_TRIPS}


class CheckRequest(Input):
    model_config = ConfigDict(json_schema_extra=lambda schema: schema.update(examples=[_EXAMPLE]))

    problem: PlanRequest = Field(description="The day.")
    trips: list[GivenTrip] = Field(description="The plan. Loads may be smaller than full.")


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


def run_check(request: CheckRequest, limits: Limits | None = None) -> CheckResponse:
    """Raises `InvalidInput`, with paths under `problem` and `trips`."""
    try:
        day = to_day(request.problem, limits, solving=False)
    except InvalidInput as error:
        raise error.under("problem") from None
    return check_trips(day, request.trips)


class _AnyPlan(BaseModel):
    trips: list[GivenTrip]


def read_trips(data: bytes) -> list[GivenTrip]:
    """From the JSON of a plan, whose other fields are not read, or of a list of trips."""
    document = read_json(data)
    return validate(_AnyPlan, {"trips": document} if isinstance(document, list) else document).trips


def check_trips(day: Day, trips: Sequence[GivenTrip]) -> CheckResponse:
    starts = {order.id: order.start for order in day.problem.orders}
    moves = trips_after_midnight(trips, "trips", day.clock, lambda trip: starts.get(trip.order))
    dated = with_dates(_AnyPlan(trips=list(trips)), moves).trips
    verdict = checker.check(day.problem, day.to_trips(dated))

    def shown(found: checker.Violation) -> Violation:
        trip = None if found.trip is None else trips[found.trip].id or found.trip
        return Violation(code=found.code, message=found.message, trip=trip)

    return CheckResponse(
        valid=verdict.valid,
        violations=[shown(found) for found in verdict.violations],
        warnings=[shown(found) for found in verdict.warnings],
        request_warnings=[*day.warnings, *tell(moves)],
        cost=verdict.cost,
        summary=to_summary(verdict.totals),
    )
