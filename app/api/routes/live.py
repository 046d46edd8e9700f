"""Go on from a job's plan: re-plan it, quote one more order against it, see its risk."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Annotated, TypeVar, TypeVarTuple

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from app.api.bodies import json_body, off_the_loop, parse
from app.api.dependencies import Body, Config, IdempotencyKey, Jobs
from app.api.errors import ApiError, problems
from app.api.responses import accepted, json_text
from app.jobs.job import Job
from app.live.quotes import quote
from app.live.replan import replan
from app.live.risk import assess
from app.schemas.convert import Day, to_day
from app.schemas.live import Quote, QuoteRequest, ReplanRequest, Risk, RiskQuery
from app.schemas.plan import PlannedTrip
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["The live day"])

Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")


@router.post(
    "/replan",
    status_code=202,
    response_model=Job,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(ReplanRequest),
)
async def replan_job(
    jobs: Jobs, settings: Config, job_id: str, body: Body, key: IdempotencyKey
) -> Response:
    """Queue a new job that goes on from this one's plan. Trips that have started stay."""
    parent = await jobs.get(job_id)
    if not parent.status.ended:
        raise ApiError(409, f"The job is {parent.status.value}. Wait for it to end, or cancel it.")
    changes = await parse(ReplanRequest, body, settings.limits)
    day = await _on_plan(jobs, job_id, replan, changes, settings.limits)
    return accepted(await jobs.submit(day.request, parent=parent.id, idempotency_key=key))


@router.post(
    "/quotes",
    response_model=Quote,
    responses=problems(404, 409),
    openapi_extra=json_body(QuoteRequest),
)
async def quote_order(jobs: Jobs, settings: Config, job_id: str, body: Body) -> Response:
    """When one more order could be poured with no planned trip moved. Nothing is stored."""
    asked = await parse(QuoteRequest, body, settings.limits)
    found = await _on_plan(jobs, job_id, quote, asked, settings.limits)
    return json_text(found.model_dump_json())


@router.get("/risk", responses=problems(404, 409))
async def get_risk(jobs: Jobs, job_id: str, query: Annotated[RiskQuery, Query()]) -> Risk:
    """Each order's chances when drives and pours take longer or shorter than planned."""
    return await _on_plan(jobs, job_id, assess, query)


class _Trips(BaseModel):
    """All that is read of a stored plan."""

    trips: list[PlannedTrip]


async def _on_plan(
    jobs: Jobs,
    job_id: str,
    work: Callable[[Day, list[PlannedTrip], *Arguments], Answer],
    *arguments: *Arguments,
) -> Answer:
    plan, request = await jobs.plan_json(job_id), await jobs.request_json(job_id)
    return await off_the_loop(len(request), _read_and, work, request, plan, arguments)


def _read_and(
    work: Callable[..., Answer], request: str, plan: str, arguments: Iterable[object]
) -> Answer:
    day = to_day(PlanRequest.model_validate_json(request), solving=False)
    return work(day, _Trips.model_validate_json(plan).trips, *arguments)
