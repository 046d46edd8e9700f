"""Go on from a job's plan: re-plan it, quote one more order against it, see its risk."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, IdempotencyKey, Jobs, Roads, Working
from app.api.errors import problems
from app.api.plan_work import quote_json, risk_json
from app.api.responses import accepted, json_text
from app.jobs.job import Job
from app.jobs.submission import prepare
from app.live.replan import replan
from app.live.stored import stored
from app.parsing.documents import parse
from app.schemas.limits import Limits
from app.schemas.live import Quote, QuoteRequest, ReplanRequest, Risk, RiskQuery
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
    jobs: Jobs, settings: Config, roads: Roads, job_id: str, body: Body, key: IdempotencyKey
) -> Response:
    """Queue a new job that goes on from this one's plan. Trips that have started stay."""
    parent = await jobs.ended(job_id)
    await jobs.check_room(key)
    new = await roads.on_plan(jobs, job_id, _replan, body, settings.limits)
    return accepted(await jobs.submit(new, parent.id, key))


@router.post(
    "/quotes",
    response_model=Quote,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(QuoteRequest),
)
async def quote_order(
    jobs: Jobs, settings: Config, roads: Roads, job_id: str, body: Body
) -> Response:
    """When one more order could be poured with no planned trip moved. Nothing is stored."""
    return json_text(await roads.on_plan(jobs, job_id, quote_json, body, settings.limits))


@router.get("/risk", response_model=Risk, responses=problems(404, 409, 429))
async def get_risk(
    jobs: Jobs, work: Working, job_id: str, query: Annotated[RiskQuery, Query()]
) -> Response:
    """Each order's chances when drives and pours take longer or shorter than planned."""
    return json_text(await work.on_plan(jobs, job_id, risk_json, query))


def _replan(request: str, plan: str, body: bytes, limits: Limits) -> NewJob:
    changes = parse(ReplanRequest, body, limits)
    day, trips, pump_jobs = stored(request, plan)
    return prepare(replan(day, trips, changes, limits, pump_jobs).request, limits)
