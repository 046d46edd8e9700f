"""Judge a plan that the caller brings."""

from __future__ import annotations

from fastapi import APIRouter, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Working
from app.api.errors import problems
from app.api.responses import json_text
from app.checking import run_check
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
async def check_plan(settings: Config, work: Working, body: Body) -> Response:
    """The rules that the trips break, and what they cost. Nothing is stored."""
    return json_text(await work.by_size(len(body), _check, body, settings.limits))


def _check(body: bytes, limits: Limits) -> str:
    return run_check(parse(CheckRequest, body, limits), limits).model_dump_json()
