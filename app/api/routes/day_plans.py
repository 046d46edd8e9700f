"""A live day's current plan, and what can be asked of it."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import json_body
from app.api.days import day_uuid, found, no_plan_yet
from app.api.dependencies import Body, Config, Days, Roads, Working
from app.api.errors import problems
from app.api.plan_work import csv_name, quote_json, risk_json, sheets
from app.api.responses import A_REQUEST, download, downloads, json_text
from app.conversion.routed import Drives, json_with_drives
from app.days.previews import preview
from app.files.report_tables import TableName
from app.files.sheet_writer import XLSX
from app.parsing.documents import parse
from app.schemas.days import DayPlan, Preview
from app.schemas.events import Move
from app.schemas.limits import Limits
from app.schemas.live import Quote, QuoteRequest, Risk, RiskQuery
from app.storage.day_records import DayHead, DayState
from app.storage.day_rows import head_of, state_of

router = APIRouter(prefix="/v1/days/{day_id}", tags=["Days"])


@router.get("/plan", response_model=DayPlan, responses=problems(404, 409))
async def get_day_plan(days: Days, day_id: str) -> Response:
    """The current plan, with each trip's stage; 409 until there is one."""
    return json_text((await days.documents(day_id, "plan"))[0])


@router.get("/problem", response_class=Response, responses=A_REQUEST | problems(404))
async def get_day_problem(days: Days, day_id: str) -> Response:
    """The request that the plan is for, with what has begun locked. Until then, the day's own."""
    row = found(await days.queries.documents(day_uuid(day_id), ["problem"]))
    return json_text(row.problem or found(await days.queries.whole(day_uuid(day_id))).request)


@router.get(
    "/plan.csv",
    summary="The day's plan as CSV",
    response_class=Response,
    responses=downloads("text/csv") | problems(404, 409, 422, 429),
)
async def get_day_plan_csv(
    request: Request,
    days: Days,
    work: Working,
    day_id: str,
    table: Annotated[TableName, Query(description="Which sheet of `plan.xlsx`.")] = "loads",
) -> Response:
    """As for a job. Lost loads are left out."""
    content = await work.on_plan(days, day_id, sheets, table)
    return download(request, content, "text/csv", csv_name(table))


@router.get(
    "/plan.xlsx",
    summary="The day's plan as a workbook",
    response_class=Response,
    responses=downloads(XLSX) | problems(404, 409, 429),
)
async def get_day_plan_xlsx(request: Request, days: Days, work: Working, day_id: str) -> Response:
    """As for a job. Lost loads are left out."""
    return download(request, await work.on_plan(days, day_id, sheets, None), XLSX, "plan.xlsx")


@router.get("/risk", response_model=Risk, responses=problems(404, 409, 429))
async def get_day_risk(
    days: Days, work: Working, day_id: str, query: Annotated[RiskQuery, Query()]
) -> Response:
    """Each order's chances from now on, when drives and pours vary."""
    return json_text(await work.on_plan(days, day_id, risk_json, query))


@router.post(
    "/quotes",
    response_model=Quote,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(QuoteRequest),
)
async def quote_for_day(
    days: Days, settings: Config, roads: Roads, day_id: str, body: Body
) -> Response:
    """When one more order could be poured with no planned trip moved. Nothing is stored."""
    day = await days.row(day_id)
    wall = day.now if day.clock == "wall" else None
    return json_text(await roads.on_plan(days, day_id, quote_json, body, settings.limits, wall))


@router.post(
    "/previews",
    response_model=Preview,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(Move),
)
async def preview_move(
    days: Days, settings: Config, roads: Roads, day_id: str, body: Body
) -> Response:
    """The rules that an `assign` would break, or else what it would cost. Nothing is stored."""
    day = found(await days.queries.whole(day_uuid(day_id)))
    if day.plan is None:
        raise no_plan_yet()
    arguments = head_of(day), state_of(day), body, settings.limits
    return json_text(await roads.in_subprocess(_preview, *arguments))


def _preview(
    head: DayHead, state: DayState, body: bytes, limits: Limits, found: Drives | None
) -> str:
    state = replace(state, request=json_with_drives(state.request, found))
    return preview(head, state, parse(Move, body, limits), limits).model_dump_json()
