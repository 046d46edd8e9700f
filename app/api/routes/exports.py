"""A job's plan as spreadsheets."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.dependencies import Jobs, Working
from app.api.errors import problems
from app.api.plan_work import csv_name, sheets
from app.api.responses import download, downloads
from app.files.report_tables import TableName
from app.files.sheet_writer import XLSX

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Files"])


@router.get(
    "/plan.csv",
    summary="The plan as CSV",
    response_class=Response,
    responses=downloads("text/csv") | problems(404, 409, 422, 429),
)
async def get_plan_csv(
    request: Request,
    job_id: str,
    jobs: Jobs,
    work: Working,
    table: Annotated[TableName, Query(description="Which sheet of `plan.xlsx`.")] = "loads",
) -> Response:
    """One table; by default a row for each load. Text that could run as a formula begins with '."""
    name = csv_name(table)
    return download(request, await work.on_plan(jobs, job_id, sheets, table), "text/csv", name)


@router.get(
    "/plan.xlsx",
    summary="The plan as a workbook",
    response_class=Response,
    responses=downloads(XLSX) | problems(404, 409, 429),
)
async def get_plan_xlsx(request: Request, job_id: str, jobs: Jobs, work: Working) -> Response:
    """The loads, a run sheet for each truck, each plant's batching sequence, and call-in times."""
    return download(request, await work.on_plan(jobs, job_id, sheets, None), XLSX, "plan.xlsx")
