"""Submit a day, follow its job, and fetch its plan."""

from __future__ import annotations

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from app.api.bodies import json_body
from app.api.dependencies import Body, IdempotencyKey, Jobs
from app.api.errors import problems
from app.api.jobs import CURSOR_PATTERN
from app.api.responses import accepted, json_text
from app.jobs.job import Job, JobPage, Status
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

LONGEST_WAIT_SECONDS = 600
_PROBLEM = {"application/json": {"schema": {"$ref": "#/components/schemas/PlanRequest"}}}
_EVENT = {
    "type": "object",
    "properties": {
        "event": {"enum": ["status", "progress"]},
        "data": {
            "type": "string",
            "contentMediaType": "application/json",
            "contentSchema": {"$ref": "#/components/schemas/Job"},
        },
    },
}


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.post(
    "",
    status_code=202,
    response_model=Job,
    responses=problems(409, 429),
    openapi_extra=json_body(PlanRequest),
)
async def submit_job(jobs: Jobs, body: Body, key: IdempotencyKey) -> Response:
    """Queue a day to be planned. From this answer on, the job ends exactly once."""
    return accepted(await jobs.submit(body, idempotency_key=key))


@router.get("")
async def list_jobs(
    jobs: Jobs,
    status: Status | None = None,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: Annotated[str | None, Query(pattern=CURSOR_PATTERN)] = None,
) -> JobPage:
    """Newest first."""
    return await jobs.page(limit, status, cursor)


@router.get("/{job_id}", response_model=Job, responses=problems(404))
async def get_job(
    jobs: Jobs,
    job_id: str,
    wait: Annotated[
        float,
        Query(ge=0, le=LONGEST_WAIT_SECONDS, description="Seconds to wait for the job to end."),
    ] = 0,
) -> Response:
    """The job's status, progress and figures."""
    return json_text((await jobs.wait(job_id, wait)).model_dump_json())


@router.get("/{job_id}/plan", response_model=Plan, responses=problems(404, 409))
async def get_plan(jobs: Jobs, job_id: str) -> Response:
    """The plan; the best so far while the job runs; 409 if there is none."""
    return json_text(await jobs.plan_json(job_id))


@router.get(
    "/{job_id}/problem",
    response_class=Response,
    responses={200: {"content": _PROBLEM}, **problems(404)},
)
async def get_problem(jobs: Jobs, job_id: str) -> Response:
    """The request, with no default filled in."""
    return json_text(await jobs.request_json(job_id))


@router.get(
    "/{job_id}/events",
    response_class=Response,
    responses={200: {"content": {EventStream.media_type: {"schema": _EVENT}}}, **problems(404)},
)
async def follow_job(jobs: Jobs, job_id: str) -> Response:
    """Server-sent events, each with the whole job as its data.

    `status` comes at once and at each change of status; `progress` with each better cost and each
    stored plan. The stream closes when the job has ended.
    """
    job = await jobs.get(job_id)
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    return EventStream(_events(jobs.follow(job.id)), headers=headers)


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
            yield ": still here\n\n"
        else:
            kind = "progress" if shown and shown.status == job.status else "status"
            yield f"event: {kind}\ndata: {job.model_dump_json()}\n\n"
            shown = job
