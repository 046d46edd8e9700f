"""Checks a plan that a caller brings against the rules of its day."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import BaseModel

from app.conversion.day import Day, to_day
from app.conversion.midnight import rollover_warnings, trips_after_midnight, with_dates
from app.parsing.documents import read_json
from app.parsing.validation import validate
from app.presentation.plan import to_summary
from app.schemas.checks import CheckRequest, CheckResponse, Violation
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import GivenPumpJob, GivenTrip
from solvers import checker


def run_check(request: CheckRequest, limits: Limits | None = None) -> CheckResponse:
    """Raises `InvalidInput`, with paths under `problem`, `trips` and `pump_jobs`."""
    try:
        day = to_day(request.problem, limits, solving=False)
    except InvalidInput as error:
        raise error.under("problem") from None
    return check_trips(day, request.trips, request.pump_jobs)


class GivenPlan(BaseModel):
    trips: list[GivenTrip]
    pump_jobs: list[GivenPumpJob] = []


def read_plan(data: bytes) -> GivenPlan:
    """From the JSON of a plan, whose other fields are not read, or of a list of trips."""
    document = read_json(data)
    return validate(GivenPlan, {"trips": document} if isinstance(document, list) else document)


def check_trips(
    day: Day, trips: Sequence[GivenTrip], pump_jobs: Sequence[GivenPumpJob] = ()
) -> CheckResponse:
    positions = [position for position, trip in enumerate(trips) if trip.status != "lost"]
    made = [trips[position] for position in positions]
    starts = {order.id: order.start for order in day.problem.orders}
    rollovers = trips_after_midnight(made, "trips", day.clock, lambda trip: starts.get(trip.order))
    dated = with_dates(GivenPlan(trips=made), rollovers).trips
    verdict = checker.check(day.problem, *day.to_trips_and_jobs(dated, pump_jobs, positions))

    def shown(found: checker.Violation) -> Violation:
        trip = None if found.trip is None else made[found.trip].id or positions[found.trip]
        return Violation(code=found.code, message=found.message, trip=trip)

    return CheckResponse(
        valid=verdict.valid,
        violations=[shown(found) for found in verdict.violations],
        warnings=[shown(found) for found in verdict.warnings],
        request_warnings=[*day.warnings, *rollover_warnings(rollovers)],
        cost=verdict.cost,
        summary=to_summary(verdict.totals),
    )
