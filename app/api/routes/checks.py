"""Judge a plan that the caller brings."""

from __future__ import annotations

from fastapi import APIRouter, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Roads
from app.api.errors import problems
from app.api.responses import json_text
from app.checking import run_check
from app.conversion.routed import Drives, with_drives
from app.parsing.documents import parse
from app.schemas.checks import CheckRequest, CheckResponse
from app.schemas.limits import Limits

router = APIRouter(prefix="/v1", tags=["Checks"])


@router.post(
    "/checks",
    response_model=CheckResponse,
    responses=problems(429),
    openapi_extra=json_body(CheckRequest),
)
async def check_plan(settings: Config, roads: Roads, body: Body) -> Response:
    """The rules that the trips break, and what they cost. Nothing is stored."""
    path = "problem.travel_source"
    return json_text(await roads.by_size(len(body), _check, body, settings.limits, path=path))


def _check(body: bytes, limits: Limits, found: Drives | None) -> str:
    request = parse(CheckRequest, body, limits)
    request.problem = with_drives(request.problem, found)
    return run_check(request, limits).model_dump_json()
