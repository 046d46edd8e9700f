"""A job's plan as spreadsheets."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.api.bodies import off_the_loop
from app.api.dependencies import Jobs
from app.api.errors import problems
from app.files.report_tables import TableName
from app.files.reports import plan_csv, plan_xlsx
from app.files.sheet_writer import XLSX
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Files"])


@router.get(
    "/plan.csv",
    summary="The plan as CSV",
    response_class=Response,
    responses={200: {"content": {"text/csv": {}}}, **problems(404, 409, 422)},
)
async def get_plan_csv(
    job_id: str,
    jobs: Jobs,
    table: Annotated[TableName, Query(description="Which sheet of `plan.xlsx`.")] = "loads",
) -> Response:
    """One table; by default a row for each load. Text that could run as a formula begins with '."""
    name = "plan.csv" if table == "loads" else f"plan-{table}.csv"
    return _download(await _report(jobs, job_id, table), "text/csv", name)


@router.get(
    "/plan.xlsx",
    summary="The plan as a workbook",
    response_class=Response,
    responses={200: {"content": {XLSX: {}}}, **problems(404, 409)},
)
async def get_plan_xlsx(job_id: str, jobs: Jobs) -> Response:
    """The loads, a run sheet for each truck, each plant's batching sequence, and call-in times."""
    return _download(await _report(jobs, job_id, None), XLSX, "plan.xlsx")


async def _report(jobs: Jobs, job_id: str, table: TableName | None) -> bytes:
    plan = await jobs.plan_json(job_id)
    request = await jobs.request_json(job_id)
    # Writing a workbook takes some ten times as long as reading its plan.
    weight = len(request) + len(plan) * (1 if table else 10)
    return await off_the_loop(weight, _write, request, plan, table)


def _write(request_json: str, plan_json: str, table: TableName | None) -> bytes:
    request = PlanRequest.model_validate_json(request_json)
    plan = Plan.model_validate_json(plan_json)
    return plan_csv(request, plan, table) if table else plan_xlsx(request, plan)


def _download(content: bytes, media_type: str, name: str) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=media_type, headers=disposition)
