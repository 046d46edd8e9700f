"""JSON bodies are read by our own reader, away from the event loop, and not by FastAPI."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel

LARGE_BYTES = 100_000
"""A body of this size is read in a forked process, since parsing holds the GIL throughout."""

BODY_MODELS: set[type[BaseModel]] = set()
"""What `json_body` has referred to, and the OpenAPI document must therefore define."""


def json_body(model: type[BaseModel]) -> dict[str, Any]:
    """A route's `openapi_extra`, to say what its `Body` is."""
    BODY_MODELS.add(model)
    schema = {"$ref": f"#/components/schemas/{model.__name__}"}
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}
