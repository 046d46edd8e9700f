"""From a request to what is stored of it. Nothing is stored that a worker would refuse."""

from __future__ import annotations

from app.conversion.day import to_day
from app.conversion.routed import Unrouted, without_unused_places
from app.parsing.documents import fingerprint_of, parse, write_json
from app.roads.road_times import NO_ROUTER
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.queries import NewJob


def prepare(request: PlanRequest | bytes, limits: Limits, has_router: bool = True) -> NewJob:
    """Raises `InvalidInput`. A large day takes seconds, so keep this off the event loop.

    Drives that the request lacks are left to its worker, which can wait for the router.
    """
    is_replan = not isinstance(request, bytes)
    if isinstance(request, bytes):
        request = parse(PlanRequest, request, limits)
    try:
        to_day(request, limits)
    except Unrouted:
        if not has_router:
            raise InvalidInput([("travel_source", NO_ROUTER)]) from None
    sent = request.as_sent()
    text = write_json(without_unused_places(sent))
    if is_replan:
        # Its caller did not send these, and a repeat of the call may be given others.
        sent.pop("routed", None)
    options = request.options
    return NewJob(
        request.name, options.engine, options.time_limit_seconds, text, fingerprint_of(sent)
    )
