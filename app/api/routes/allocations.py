"""Which plant and truck supply each order, with the clock ignored."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Coroutine
from typing import TypeVar

from anyio import to_thread
from fastapi import APIRouter, Request
from starlette.requests import ClientDisconnect

from app.allocation.present import to_allocation
from app.allocation.process import MOST_OPEN, Busy, allocate
from app.api.bodies import json_body, off_the_loop
from app.api.dependencies import Body, Config
from app.api.errors import RETRY_SOON, ApiError, problems
from app.schemas.allocation import Allocation
from app.schemas.convert import Day, to_day
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.reading import parse
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1", tags=["Allocations"])

Answer = TypeVar("Answer")


@router.post("/allocations", responses=problems(429), openapi_extra=json_body(PlanRequest))
async def allocate_orders(request: Request, settings: Config, body: Body) -> Allocation:
    """Each order's plant and each truck's tour, by the compact MILP of Maghrebi et al. (2014).

    It answers within `options.time_limit_seconds`, and nothing is stored.
    """
    began = time.monotonic()
    day = await off_the_loop(len(body), _read, body, settings.limits)
    left = day.request.options.time_limit_seconds - (time.monotonic() - began)
    try:
        found = await _while_connected(request, allocate(day.problem, max(0.0, left), settings))
    except Busy:
        detail = f"The limit of {MOST_OPEN} allocations at one time is reached."
        raise ApiError(429, detail, RETRY_SOON) from None
    if found is None:
        detail = "No allocation was found within the time limit and the memory allowed."
        raise ApiError(503, detail, RETRY_SOON)
    return await to_thread.run_sync(to_allocation, day, found, time.monotonic() - began)


async def _while_connected(request: Request, work: Coroutine[None, None, Answer]) -> Answer:
    """A caller who has hung up must not hold a turn for the rest of a long time limit."""
    working, hung_up = asyncio.create_task(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, hung_up], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        hung_up.cancel()


def _read(body: bytes, limits: Limits) -> Day:
    request = parse(PlanRequest, body, limits)
    if request.options.time_limit_seconds > limits.solve_seconds:
        message = f"The limit is {limits.solve_seconds:g} seconds."
        raise InvalidInput([("options.time_limit_seconds", message)])
    return to_day(request, limits, solving=False)
