"""Which plant and truck supply each order, with the clock ignored."""

from __future__ import annotations

import time

from anyio import to_thread
from fastapi import APIRouter

from app.allocation.present import to_allocation
from app.allocation.process import allocate
from app.api.bodies import json_body, off_the_loop
from app.api.dependencies import Body, Config
from app.api.errors import RETRY_SOON, ApiError
from app.schemas.allocation import Allocation
from app.schemas.convert import Day, to_day
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.reading import parse
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1", tags=["Allocations"])


@router.post("/allocations", openapi_extra=json_body(PlanRequest))
async def allocate_orders(settings: Config, body: Body) -> Allocation:
    """Each order's plant and each truck's tour, by the compact MILP of Maghrebi et al. (2014).

    It answers within `options.time_limit_seconds`, and nothing is stored.
    """
    began = time.monotonic()
    day = await off_the_loop(len(body), _read, body, settings.limits)
    left = day.request.options.time_limit_seconds - (time.monotonic() - began)
    found = await allocate(day.problem, max(0.0, left), settings.environment())
    if found is None:
        detail = "No allocation came in time: others are running, or the day is too large."
        raise ApiError(503, detail, RETRY_SOON)
    return await to_thread.run_sync(to_allocation, day, found, time.monotonic() - began)


def _read(body: bytes, limits: Limits) -> Day:
    request = parse(PlanRequest, body, limits)
    if request.options.time_limit_seconds > limits.solve_seconds:
        message = f"The limit is {limits.solve_seconds:g} seconds."
        raise InvalidInput([("options.time_limit_seconds", message)])
    return to_day(request, limits, solving=False)
