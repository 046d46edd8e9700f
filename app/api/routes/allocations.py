"""Which plant and truck supply each order, with the clock ignored."""

from __future__ import annotations

import time
from dataclasses import replace

from fastapi import APIRouter

from app.allocation.present import to_allocation
from app.allocation.process import allocate
from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Roads, Tenant, Working
from app.api.errors import RETRY_SOON, ApiError, problems
from app.conversion.day import Day, to_day
from app.conversion.routed import Drives, with_drives
from app.parsing.documents import parse
from app.schemas.allocation import Allocation
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1", tags=["Allocations"])


@router.post("/allocations", responses=problems(429), openapi_extra=json_body(PlanRequest))
async def allocate_orders(
    settings: Config, tenant: Tenant, work: Working, roads: Roads, body: Body
) -> Allocation:
    """Each order's plant and each truck's tour, by the compact MILP of Maghrebi et al. (2014).

    It answers within `options.time_limit_seconds`, and nothing is stored.
    """
    began = time.monotonic()
    day = await roads.by_size(len(body), _read, body, settings.limits)
    left = day.request.options.time_limit_seconds - (time.monotonic() - began)
    found = await work.while_connected(allocate(day.problem, max(0.0, left), settings, tenant))
    if found is None:
        detail = "No allocation was found within the time limit and the memory allowed."
        raise ApiError(503, detail, RETRY_SOON)
    return await work.by_size(len(body), to_allocation, day, found, time.monotonic() - began)


def _read(body: bytes, limits: Limits, found: Drives | None) -> Day:
    request = with_drives(parse(PlanRequest, body, limits), found)
    if request.options.time_limit_seconds > limits.solve_seconds:
        message = f"The limit is {limits.solve_seconds:g} seconds."
        raise InvalidInput([("options.time_limit_seconds", message)])
    day = to_day(request, limits, solving=False)
    # The problem has the driving times, and the entries would be slow to pass between processes.
    return replace(day, request=day.request.model_copy(update={"travel": [], "routed": None}))
