"""Times by road for a command, from the router that the settings name. Nothing is cached."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence

from app.conversion.day import to_day
from app.conversion.routed import Drives, Pair, Unrouted, with_drives
from app.schemas.errors import InvalidInput
from app.schemas.limits import LOCAL_LIMITS
from app.schemas.request import PlanRequest


def with_road_times(request: PlanRequest) -> PlanRequest:
    """With all that it needs in `routed`. Raises `InvalidInput`, also if the router is away."""
    try:
        if request.travel_source == "roads":
            to_day(request, LOCAL_LIMITS, solving=False)
    except Unrouted as lack:
        return with_drives(request, _drives(lack.pairs))
    return request


def _drives(pairs: Sequence[Pair]) -> Drives:
    # Imported here, so that a day without roads neither waits for these nor reads the settings.
    from app.configure import load_settings
    from app.roads.connection import RouterAway
    from app.roads.local.router import with_router
    from app.roads.road_times import NO_ROUTER, RoadTimes
    from app.startup import CannotStart

    try:
        with with_router(load_settings()) as settings:
            if (roads := RoadTimes.of(settings)) is None:
                raise RouterAway(NO_ROUTER)
            return asyncio.run(roads.drives(pairs))
    except (RouterAway, CannotStart) as error:
        raise InvalidInput([("travel_source", str(error))]) from None
