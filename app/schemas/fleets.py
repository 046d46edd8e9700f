"""A saved fleet, as callers state and receive it."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field, create_model

from app.schemas.request import PlanRequest
from app.schemas.times import Instant
from app.schemas.values import Input

OF_ONE_DAY = (
    "date",
    "orders",
    "routed",
    "now",
    "locked_trips",
    "previous_trips",
    "previous_pump_jobs",
    "lost_trips",
    "warnings",
)
"""The fields of a request that a fleet does not have."""

_FIELDS: dict[str, Any] = {
    name: (field.annotation, field)
    for name, field in PlanRequest.model_fields.items()
    if name not in OF_ONE_DAY
}
Fleet = create_model(
    "Fleet",
    __base__=Input,
    __doc__="What a request has on every day. Its times are clock times, such as 06:00.",
    **_FIELDS,
)


class FleetEntry(BaseModel):
    name: str = Field(description="The name that it is saved under.")
    updated_at: Instant = Field(description="When it was last saved.")
    plants: int = Field(description="How many it has.")
    yards: int = Field(description="How many it has.")
    trucks: int = Field(description="How many it has.")
    pumps: int = Field(description="How many it has.")


class FleetList(BaseModel):
    items: list[FleetEntry] = Field(description="By name.")
