"""A day's driving times, and the roads between places."""

from __future__ import annotations

from fastapi import APIRouter, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Roads, Working
from app.api.errors import problems
from app.api.responses import json_text
from app.conversion.day import to_day
from app.conversion.routed import Drives, Pair, point_at, with_drives
from app.parsing.documents import parse
from app.roads.router import Line
from app.roads.travel import routes, travel_times
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.schemas.travel import Routes, RoutesRequest, TravelTimes

router = APIRouter(prefix="/v1/travel", tags=["Travel"])

_POINT_BYTES = 20


@router.post(
    "", response_model=TravelTimes, responses=problems(429), openapi_extra=json_body(PlanRequest)
)
async def get_travel_times(settings: Config, roads: Roads, body: Body) -> Response:
    """The driving times that a job of this request would use. No job is stored."""
    # A short request can have a long answer, so it is never written in a thread.
    return json_text(await roads.in_subprocess(_travel, body, settings.limits))


@router.post(
    "/routes",
    response_model=Routes,
    responses=problems(409, 429),
    openapi_extra=json_body(RoutesRequest),
)
async def get_routes(settings: Config, roads: Roads, work: Working, body: Body) -> Response:
    """The road that each leg takes, for a map. 409 if the operator has set no router."""
    lines = await roads.lines(await work.by_size(len(body), _legs, body, settings.limits))
    size = _POINT_BYTES * sum(len(line.points or ()) for line in lines)
    return json_text(await work.by_size(size, _routes, lines))


def _travel(body: bytes, limits: Limits, found: Drives | None) -> str:
    request = with_drives(parse(PlanRequest, body, limits), found)
    return travel_times(to_day(request, limits, solving=False), limits).model_dump_json()


def _legs(body: bytes, limits: Limits) -> list[Pair]:
    return [
        (point_at(leg.origin.lat, leg.origin.lon), point_at(leg.to.lat, leg.to.lon))
        for leg in parse(RoutesRequest, body, limits).legs
    ]


def _routes(lines: list[Line]) -> str:
    return routes(lines).model_dump_json()
