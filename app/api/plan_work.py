"""What a forked process does with the stored request and plan of a job or of a live day."""

from __future__ import annotations

from app.days.span import Span
from app.files.report_tables import TableName
from app.files.reports import plan_csv, plan_xlsx
from app.live.risk import assess
from app.live.stored import stored
from app.parsing.documents import parse
from app.schemas.limits import Limits
from app.schemas.live import QuoteRequest, RiskQuery
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest


def quote_json(
    request: str, plan: str, body: bytes, limits: Limits, wall: int | None = None
) -> str:
    """`wall` is the Unix time, if that stands for a `now` which is left out."""
    # Imported here, in a forked process, since the API's own does without Numba.
    from app.live.quotes import quote

    asked = parse(QuoteRequest, body, limits)
    day, trips, pump_jobs = stored(request, plan)
    if wall is not None and asked.now is None:
        now = max(day.problem.now, Span.of(day).hold(wall) - day.clock.origin)
        asked = asked.model_copy(update={"now": day.clock.iso(now)})
    return quote(day, trips, asked, limits, pump_jobs).model_dump_json()


def risk_json(request: str, plan: str, query: RiskQuery) -> str:
    day, trips, pump_jobs = stored(request, plan)
    return assess(day, trips, query, pump_jobs).model_dump_json()


def sheets(request_json: str, plan_json: str, table: TableName | None) -> bytes:
    """That table as CSV, or with none the workbook."""
    request = PlanRequest.model_validate_json(request_json)
    plan, lost = Plan.model_validate_json(plan_json), set(request.lost_trips)
    plan.trips = [trip for trip in plan.trips if trip.id not in lost]
    return plan_csv(request, plan, table) if table else plan_xlsx(request, plan)


def csv_name(table: TableName) -> str:
    return "plan.csv" if table == "loads" else f"plan-{table}.csv"
