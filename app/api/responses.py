"""Answers that several routes give."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fastapi import Request, Response

from app.jobs.job import Job
from app.schemas.days import LiveDay

BYTES = "application/octet-stream"
A_REQUEST: dict[int | str, dict[str, Any]] = {
    200: {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/PlanRequest"}}}}
}
"""For the `responses` of a route that gives back a request."""


def json_text(text: str, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """JSON that is already written, which FastAPI then neither checks nor writes again."""
    return Response(text, status, headers, "application/json")


def accepted(job: Job) -> Response:
    return json_text(job.model_dump_json(), 202, {"Location": f"/v1/jobs/{job.id}"})


def day_response(day: LiveDay, status: int = 200) -> Response:
    """Its ETag is for If-Match. It is never cached: the plan moves on under one version."""
    headers = {"ETag": f'"{day.version}"', "Cache-Control": "no-store"}
    if status != 200:
        headers["Location"] = f"/v1/days/{day.id}"
    return json_text(day.model_dump_json(), status, headers)


def download(request: Request, content: bytes, media_type: str, name: str) -> Response:
    """A caller that accepts only plain bytes, as a generated client may, gets it as those."""
    if request.headers.get("accept") == BYTES:
        media_type = BYTES
    disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=media_type, headers=disposition)


def downloads(media_type: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`. Generators of clients know no other kind of file than bytes."""
    binary = {"schema": {"type": "string", "format": "binary"}}
    text = {"schema": {"type": "string"}}
    is_text = media_type.startswith("text/")
    return {
        200: {"content": {media_type: text} if is_text else {BYTES: binary, media_type: binary}}
    }
