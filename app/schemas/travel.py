"""A day's driving times, and the lines of roads on a map, as callers ask for and receive them."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, Field

from app.schemas.resources import Location, TravelEntry
from app.schemas.values import FAIL_FAST, Input

MOST_LEGS = 100


class TravelTimes(BaseModel):
    travel: list[TravelEntry] = Field(
        description="Every drive that a plan could make, each way, without traffic. "
        "It can stand as a request's `travel`."
    )
    warnings: list[str] = Field(description="As a plan of the request would have them.")


class Leg(Input):
    origin: Location = Field(alias="from", description="Where the drive begins.")
    to: Location = Field(description="Where it ends.")


class RoutesRequest(Input):
    legs: Annotated[list[Leg], Field(max_length=MOST_LEGS), FAIL_FAST] = Field(
        description="The drives to draw."
    )


class Route(BaseModel):
    line: list[list[float]] | None = Field(
        description="Points along the road, each as latitude and longitude. "
        "Null where there is no route.",
        examples=[[[47.14, 9.52], [47.17, 9.51]]],
    )


class Routes(BaseModel):
    routes: list[Route] = Field(description="In the order of `legs`.")
    warnings: list[str] = Field(description="The legs with no route, or an end far from any road.")
