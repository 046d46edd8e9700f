"""The router's times as a request keeps them: by position, so that a site which moves has none."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from app.schemas.resources import Location
from app.schemas.values import FAIL_FAST, WHOLE, AsDict

LONGEST_SECONDS = 60_000_000
"""As for a stated drive."""

_Position = Annotated[int, Field(strict=True, ge=0, le=10**6), WHOLE]
_Seconds = Annotated[int, Field(strict=True, ge=0, le=LONGEST_SECONDS), WHOLE]


class RoutedPlace(Location):
    """A position, and the drives from it."""

    off_road_metres: Annotated[float, Field(strict=True, ge=0, le=1e8)] | None = Field(
        description="To the nearest road. Null if the router found none."
    )
    to: Annotated[list[_Position], FAIL_FAST] = Field(
        description="Where the drives end, as places of this list, counted from 0."
    )
    seconds: Annotated[list[_Seconds | None], FAIL_FAST] = Field(
        description="For each of `to`, with the truck factor. Null where there is no route."
    )


def _has_a_time_for_each(place: dict[str, Any]) -> dict[str, Any]:
    if len(place["to"]) != len(place["seconds"]):
        raise ValueError("The lists to and seconds must be of one length.")
    return place


RoutedEntry = Annotated[dict[str, Any], AsDict(RoutedPlace), AfterValidator(_has_a_time_for_each)]
