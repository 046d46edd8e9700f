"""JSON bodies are read by our own reader, away from the event loop, and not by FastAPI."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, TypeVarTuple

from anyio import BrokenWorkerProcess, to_process, to_thread
from pydantic import BaseModel

from app.api.errors import RETRY_SOON, ApiError
from app.schemas import reading
from app.schemas.limits import Limits

Model = TypeVar("Model", bound=BaseModel)
Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

LARGE_BYTES = 500_000

BODY_MODELS: set[type[BaseModel]] = set()
"""What `json_body` has referred to, and the OpenAPI document must therefore define."""


async def off_the_loop(
    size: int, work: Callable[[*Arguments], Result], *arguments: *Arguments
) -> Result:
    """In a thread; or, for a large input, in a process, since parsing holds the GIL throughout."""
    if size < LARGE_BYTES:
        return await to_thread.run_sync(work, *arguments)
    try:
        return await to_process.run_sync(work, *arguments)
    except BrokenWorkerProcess as error:
        raise ApiError(503, "The process that was reading the body died.", RETRY_SOON) from error


async def parse(model: type[Model], body: bytes, limits: Limits | None = None) -> Model:
    return await to_thread.run_sync(reading.parse, model, body, limits)


def json_body(model: type[BaseModel]) -> dict[str, Any]:
    """A route's `openapi_extra`, to say what its `Body` is."""
    BODY_MODELS.add(model)
    schema = {"$ref": f"#/components/schemas/{model.__name__}"}
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}
