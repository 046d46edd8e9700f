"""One tenant's jobs, as routes use them. What cannot be done is raised as an HTTP error."""

from __future__ import annotations

import logging
from collections.abc import AsyncIterator
from contextlib import aclosing, suppress
from typing import Literal
from uuid import UUID

from app.api.errors import ApiError, not_found, uuid_of
from app.api.paging import next_cursor, read_cursor
from app.jobs.job import Job, JobPage, Status
from app.settings import Settings
from app.storage.changes import Changes
from app.storage.queries import JobQueries, NewJob

log = logging.getLogger(__name__)

CANCEL_SECONDS = 1.25
"""How long a worker has to stop and store its last plan, before the job is ended without it."""


class TenantJobs:
    def __init__(self, queries: JobQueries, changes: Changes, settings: Settings) -> None:
        self._queries = queries
        self._changes = changes
        self._settings = settings

    async def check_room(self, idempotency_key: str | None) -> None:
        """Refuse a job before it is read, unless it may be a repeat, which is still answered."""
        most = self._settings.max_queued_jobs
        if idempotency_key is None and await self._queries.queued() >= most:
            raise _queue_full(most)

    async def submit(self, new: NewJob, parent: UUID | None, idempotency_key: str | None) -> Job:
        most = self._settings.max_queued_jobs
        row = await self._queries.add(new, parent, idempotency_key, most)
        if row is None:
            raise _queue_full(most)
        if (row.fingerprint, row.parent) != (new.fingerprint, parent):
            detail = f"This Idempotency-Key was used for job {row.id}, with another request."
            raise ApiError(409, detail)
        log.info("Job accepted", extra={"job_id": str(row.id), "tenant": row.tenant})
        return Job.of(row)

    async def get(self, job_id: str | UUID) -> Job:
        if row := await self._queries.get(_uuid(job_id)):
            return Job.of(row)
        raise not_found("job")

    async def ended(self, job_id: str | UUID) -> Job:
        """A 409 if it is queued or running."""
        job = await self.get(job_id)
        if not job.status.ended:
            raise ApiError(409, f"The job is {job.status.value}. Wait for it to end, or cancel it.")
        return job

    async def wait(self, job_id: str | UUID, seconds: float) -> Job:
        """The job once it has ended, or as it is after `seconds`."""
        return await self._changes.wait(
            _uuid(job_id), self.get, lambda job: job.status.ended, seconds, only_the_end=True
        )

    async def follow(self, job_id: UUID) -> AsyncIterator[Job | None]:
        """The job at each change until it ends or is deleted; None while the database is away."""
        with suppress(ApiError):
            async with aclosing(self._changes.follow(job_id, self.get)) as jobs:
                async for job in jobs:
                    yield job
                    if job and job.status.ended:
                        return

    async def page(
        self, limit: int, status: Status | None, cursor: str | None, day: UUID | None = None
    ) -> JobPage:
        before = read_cursor(cursor)
        rows = await self._queries.newest(limit + 1, status and status.value, before, day)
        items = [Job.of(row) for row in rows[:limit]]
        return JobPage(items=items, next_cursor=next_cursor(rows, limit))

    async def cancel(self, job_id: str | UUID) -> Job:
        await self._queries.ask_to_cancel(_uuid(job_id))
        job = await self.wait(job_id, CANCEL_SECONDS)
        if not job.status.ended:
            await self._queries.cancel_now(job.id)
            job = await self.get(job.id)
        log.info("Job asked to stop", extra={"job_id": str(job.id), "status": job.status})
        return job

    async def delete(self, job_id: str | UUID) -> None:
        if not await self._queries.delete(_uuid(job_id)):
            raise not_found("job")
        log.info("Job deleted", extra={"job_id": str(job_id)})

    async def request_json(self, job_id: str | UUID) -> str:
        return await self._document(job_id, "request")

    async def plan_json(self, job_id: str | UUID) -> str:
        return await self._document(job_id, "plan")

    async def request_and_plan(self, job_id: str | UUID) -> tuple[str, str]:
        plan = await self.plan_json(job_id)
        return await self.request_json(job_id), plan

    async def _document(self, job_id: str | UUID, which: Literal["request", "plan"]) -> str:
        row = await self._queries.document(_uuid(job_id), which)
        if row is None:
            raise not_found("job")
        # A live day's job gets its request along with its plan.
        if not row.text:
            yet = "" if Status(row.status).ended else " yet"
            raise ApiError(409, f"The job has no plan{yet}. Its status is {row.status}.")
        return str(row.text)


def _uuid(job_id: str | UUID) -> UUID:
    return uuid_of("job", job_id)


def _queue_full(most: int) -> ApiError:
    detail = f"The limit of {most:,} queued jobs is reached. Wait for some, or cancel some."
    return ApiError(429, detail, {"Retry-After": "5"})
