"""Submit a day, follow its job, and fetch its plan."""

from __future__ import annotations

from collections.abc import AsyncIterator
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, IdempotencyKey, Jobs, Service, Tenant, Working
from app.api.errors import problems
from app.api.paging import Cursor
from app.api.responses import A_REQUEST, accepted, json_text
from app.api.streams import KEEP_ALIVE, LONGEST_WAIT_SECONDS, EventStream, stream_of
from app.api.work import Work
from app.jobs.job import Job, JobPage, Status
from app.jobs.submission import prepare
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])


@router.post(
    "",
    status_code=202,
    response_model=Job,
    responses=problems(409, 429),
    openapi_extra=json_body(PlanRequest),
)
async def submit_job(
    jobs: Jobs, settings: Config, work: Working, body: Body, key: IdempotencyKey
) -> Response:
    """Queue a day to be planned. From this answer on, the job ends exactly once."""
    await jobs.check_room(key)
    new = await work.by_size(len(body), prepare, body, settings.limits, bool(settings.router_url))
    return accepted(await jobs.submit(new, None, key))


@router.get("")
async def list_jobs(
    jobs: Jobs,
    status: Status | None = None,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: Cursor = None,
    day: Annotated[UUID | None, Query(description="The last jobs of that live day.")] = None,
) -> JobPage:
    """Newest first. Those that plan live days are listed only with `day`."""
    return await jobs.page(limit, status, cursor, day)


@router.get("/{job_id}", response_model=Job, responses=problems(404))
async def get_job(
    request: Request,
    jobs: Jobs,
    job_id: str,
    wait: Annotated[
        float,
        Query(ge=0, le=LONGEST_WAIT_SECONDS, description="Seconds to wait for the job to end."),
    ] = 0,
) -> Response:
    """The job's status, progress and figures."""
    job = await jobs.get(job_id)
    if wait and not job.status.ended:
        # Not asked for as arguments, since each would slow the plain poll.
        service, tenant = request.app.state.backend, request.state.tenant
        service.connections.check_room_to_wait(tenant)
        with service.connections.waiting(tenant):
            job = await Work(service.pools, request).while_connected(jobs.wait(job_id, wait))
    return json_text(job.model_dump_json())


@router.get("/{job_id}/plan", response_model=Plan, responses=problems(404, 409))
async def get_plan(jobs: Jobs, job_id: str) -> Response:
    """The plan; the best so far while the job runs; 409 if there is none."""
    return json_text(await jobs.plan_json(job_id))


@router.get(
    "/{job_id}/problem",
    response_class=Response,
    responses=A_REQUEST | problems(404),
)
async def get_problem(jobs: Jobs, job_id: str) -> Response:
    """The request, with no default filled in."""
    return json_text(await jobs.request_json(job_id))


@router.get(
    "/{job_id}/events",
    response_class=Response,
    responses=stream_of("Job", "status", "progress") | problems(404),
)
async def follow_job(service: Service, tenant: Tenant, jobs: Jobs, job_id: str) -> Response:
    """Server-sent events, each with the whole job as its data.

    `status` comes at once and at each change of status; `progress` with each better cost and each
    stored plan. The stream closes when the job has ended.
    """
    job = await jobs.get(job_id)
    return EventStream(_events(jobs.follow(job.id)), service.connections, tenant)


@router.post("/{job_id}/cancel", responses=problems(404))
async def cancel_job(jobs: Jobs, job_id: str) -> Job:
    """Stop the job and keep its best plan. A job that has ended stays as it is."""
    return await jobs.cancel(job_id)


@router.delete("/{job_id}", status_code=204, responses=problems(404))
async def delete_job(jobs: Jobs, job_id: str) -> None:
    """Remove the job with its request and its plan, stopping it if it runs."""
    await jobs.delete(job_id)


async def _events(states: AsyncIterator[Job | None]) -> AsyncIterator[str]:
    shown: Job | None = None
    async for job in states:
        if job is None or job == shown:
            yield KEEP_ALIVE
        else:
            kind = "progress" if shown and shown.status == job.status else "status"
            yield f"event: {kind}\ndata: {job.model_dump_json()}\n\n"
            shown = job
