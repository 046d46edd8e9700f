"""A bundled example, as `/v1/examples` lists it."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field


class Example(BaseModel):
    id: str = Field(description="Its short name.", examples=["tiny"])
    name: str = Field(description="Its title.")
    description: str = Field(description="What it shows.")
    request: dict[str, Any] = Field(description="Ready to send to `POST /v1/jobs`.")
