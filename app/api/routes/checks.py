"""Judge a plan that the caller brings."""

from __future__ import annotations

from fastapi import APIRouter, Response

from app.api.bodies import json_body, off_the_loop
from app.api.dependencies import Body, Config
from app.api.responses import json_text
from app.schemas.checks import CheckRequest, CheckResponse, run_check
from app.schemas.limits import Limits
from app.schemas.reading import parse

router = APIRouter(prefix="/v1", tags=["Checks"])


@router.post("/checks", response_model=CheckResponse, openapi_extra=json_body(CheckRequest))
async def check_plan(settings: Config, body: Body) -> Response:
    """The rules that the trips break, and what they cost. Nothing is stored."""
    return json_text(await off_the_loop(len(body), _check, body, settings.limits))


def _check(body: bytes, limits: Limits) -> str:
    return run_check(parse(CheckRequest, body, limits), limits).model_dump_json()
