"""A live day's report: planned against actual."""

from __future__ import annotations

from fastapi import APIRouter, Response

from app.api.dependencies import Days, Working
from app.api.errors import problems
from app.api.responses import json_text
from app.conversion.day import to_day
from app.days.report import report
from app.schemas.days import DayPlan
from app.schemas.report import DayReport
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1/days/{day_id}", tags=["Days"])


@router.get("/report", response_model=DayReport, responses=problems(404, 409, 429))
async def get_day_report(days: Days, work: Working, day_id: str) -> Response:
    """The first plan, what has happened and what is expected: in all, by order and by truck."""
    problem, plan, first_plan = await days.documents(day_id, "problem", "plan", "first_plan")
    size = len(problem) + len(plan) + len(first_plan)
    return json_text(await work.by_size(size, _report, problem, plan, first_plan))


def _report(problem: str, plan: str, first_plan: str) -> str:
    day = to_day(PlanRequest.model_validate_json(problem), solving=False)
    return report(day, *map(DayPlan.model_validate_json, (plan, first_plan))).model_dump_json()
