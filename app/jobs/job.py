"""A job, as callers see it."""

from __future__ import annotations

from enum import StrEnum
from typing import Literal, Self
from uuid import UUID

from pydantic import BaseModel, Field

from app.schemas.plan import Summary
from app.schemas.times import Instant
from app.storage.polls import JobRow
from app.storage.queries import ACTIVE


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def ended(self) -> bool:
        return self not in ACTIVE


class Progress(BaseModel):
    fraction: float = Field(description="The share of its time that is used; 1 once it succeeds.")
    elapsed_seconds: float = Field(description="How long the engine has run, over all attempts.")
    time_limit_seconds: float = Field(description="From the request.")
    cost: float | None = Field(
        description="The best found. The stored plan may be a moment behind."
    )
    lower_bound: float | None = Field(description="No engine's plan costs less, if known.")


class Job(BaseModel):
    id: UUID = Field(description="Given by the service.")
    name: str | None = Field(description="From the request.")
    status: Status = Field(description="The last three are final.")
    parent: UUID | None = Field(description="The job that this one re-plans.")
    day: UUID | None = Field(default=None, description="The live day that it plans.")
    engine: str = Field(description="From the request.", examples=["auto"])
    attempt: int = Field(description="How often a worker has started it.")
    created_at: Instant = Field(description="When it was accepted.")
    started_at: Instant | None = Field(description="When a worker first started it.")
    finished_at: Instant | None = Field(description="When it ended.")
    progress: Progress = Field(description="How far the engine has got.")
    plan_version: int = Field(
        description="0 while there is no plan. It grows with each one stored."
    )
    cost: float | None = Field(description="Of the stored plan.")
    quality: Literal["optimal", "feasible"] | None = Field(description="Of the stored plan.")
    summary: Summary | None = Field(description="Of the stored plan.")
    error: str | None = Field(description="Why it failed.")
    waits_for: str | None = Field(
        default=None, description="While it is tried again for want of the router, the last cause."
    )

    @classmethod
    def of(cls, row: JobRow) -> Self:
        used = min(1.0, row.elapsed_seconds / row.time_limit_seconds)
        progress = Progress(
            fraction=1.0 if row.status == Status.SUCCEEDED else round(used, 3),
            elapsed_seconds=round(row.elapsed_seconds, 3),
            time_limit_seconds=row.time_limit_seconds,
            cost=row.best_cost,
            lower_bound=row.lower_bound,
        )
        causes = {
            "error": row.error if row.status == Status.FAILED else None,
            "waits_for": row.error if row.status in ACTIVE else None,
        }
        return cls.model_validate({**row._mapping, "progress": progress, **causes})


class JobPage(BaseModel):
    items: list[Job] = Field(description="Newest first.")
    next_cursor: str | None = Field(description="Pass it as `cursor`; null on the last page.")
