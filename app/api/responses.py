"""Answers that several routes give."""

from __future__ import annotations

from collections.abc import Mapping

from fastapi import Response

from app.jobs.job import Job


def json_text(text: str, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """JSON that is already written, which FastAPI then neither checks nor writes again."""
    return Response(text, status, headers, "application/json")


def accepted(job: Job) -> Response:
    return json_text(job.model_dump_json(), 202, {"Location": f"/v1/jobs/{job.id}"})
