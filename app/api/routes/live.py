"""Go on from a job's plan: re-plan it, quote one more order against it, see its risk."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, IdempotencyKey, Jobs, Working
from app.api.errors import ApiError, problems
from app.api.responses import accepted, json_text
from app.conversion.day import Day, to_day
from app.jobs.job import Job
from app.jobs.submission import prepare
from app.live.replan import replan
from app.live.risk import assess
from app.parsing.documents import parse
from app.schemas.limits import Limits
from app.schemas.live import Quote, QuoteRequest, ReplanRequest, Risk, RiskQuery
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from app.schemas.request import PlanRequest
from app.storage.queries import NewJob

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["The live day"])


@router.post(
    "/replan",
    status_code=202,
    response_model=Job,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(ReplanRequest),
)
async def replan_job(
    jobs: Jobs, settings: Config, work: Working, job_id: str, body: Body, key: IdempotencyKey
) -> Response:
    """Queue a new job that goes on from this one's plan. Trips that have started stay."""
    parent = await jobs.get(job_id)
    if not parent.status.ended:
        raise ApiError(409, f"The job is {parent.status.value}. Wait for it to end, or cancel it.")
    await jobs.check_room(key)
    new = await work.on_job(jobs, job_id, _replan, body, settings.limits)
    return accepted(await jobs.submit(new, parent.id, key))


@router.post(
    "/quotes",
    response_model=Quote,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(QuoteRequest),
)
async def quote_order(
    jobs: Jobs, settings: Config, work: Working, job_id: str, body: Body
) -> Response:
    """When one more order could be poured with no planned trip moved. Nothing is stored."""
    return json_text(await work.on_job(jobs, job_id, _quote, body, settings.limits))


@router.get("/risk", response_model=Risk, responses=problems(404, 409, 429))
async def get_risk(
    jobs: Jobs, work: Working, job_id: str, query: Annotated[RiskQuery, Query()]
) -> Response:
    """Each order's chances when drives and pours take longer or shorter than planned."""
    return json_text(await work.on_job(jobs, job_id, _risk, query))


def _replan(request: str, plan: str, body: bytes, limits: Limits) -> NewJob:
    changes = parse(ReplanRequest, body, limits)
    day, trips, pump_jobs = _stored(request, plan)
    return prepare(replan(day, trips, changes, limits, pump_jobs).request, limits)


def _quote(request: str, plan: str, body: bytes, limits: Limits) -> str:
    # Imported here, in a forked process, since the API's own does without Numba.
    from app.live.quotes import quote

    asked = parse(QuoteRequest, body, limits)
    day, trips, pump_jobs = _stored(request, plan)
    return quote(day, trips, asked, limits, pump_jobs).model_dump_json()


def _risk(request: str, plan: str, query: RiskQuery) -> str:
    day, trips, pump_jobs = _stored(request, plan)
    return assess(day, trips, query, pump_jobs).model_dump_json()


class _Decisions(BaseModel):
    """All that is read of a stored plan."""

    trips: list[PlannedTrip]
    pump_jobs: list[PlannedPumpJob] = []


def _stored(request: str, plan: str) -> tuple[Day, list[PlannedTrip], list[PlannedPumpJob]]:
    day = to_day(PlanRequest.model_validate_json(request), solving=False)
    decided = _Decisions.model_validate_json(plan)
    return day, decided.trips, decided.pump_jobs
