"""From a request to what is stored of it. Nothing is stored that a worker would refuse."""

from __future__ import annotations

from app.conversion.day import to_day
from app.parsing.documents import fingerprint_of, parse, write_json
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.queries import NewJob


def prepare(request: PlanRequest | bytes, limits: Limits) -> NewJob:
    """Raises `InvalidInput`. A large day takes seconds, so keep this off the event loop."""
    if isinstance(request, bytes):
        request = parse(PlanRequest, request, limits)
    to_day(request, limits)
    sent = request.as_sent()
    text = write_json(sent)
    options = request.options
    return NewJob(
        request.name, options.engine, options.time_limit_seconds, text, fingerprint_of(sent)
    )
