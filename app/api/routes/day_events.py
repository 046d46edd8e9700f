"""Tell a live day what has happened, and read its log."""

from __future__ import annotations

import re
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response

from app.api.bodies import json_body
from app.api.day_events import Posting
from app.api.days import day_uuid
from app.api.dependencies import Body, Config, Days, Roads, Working
from app.api.errors import problems
from app.api.responses import day_response
from app.days.batch import read_batch
from app.schemas.days import LiveDay
from app.schemas.events import EventBatch, EventPage
from app.storage.day_rows import live_day

router = APIRouter(prefix="/v1/days/{day_id}/events", tags=["Days"])

_TAG = r'(W/)?("[0-9]{1,10}"|[0-9]{1,10})'


@router.post(
    "",
    status_code=202,
    response_model=LiveDay,
    responses=problems(404, 409, 412, 429),
    openapi_extra=json_body(EventBatch),
)
async def post_events(
    days: Days,
    settings: Config,
    work: Working,
    roads: Roads,
    day_id: str,
    body: Body,
    if_match: Annotated[
        str,
        Header(
            alias="If-Match",
            pattern=rf"^(\*|{_TAG}(, ?{_TAG})*)?$",
            max_length=200,
            description="The day's `version`, with or without quotes. Any other is a 412.",
        ),
    ] = "",
) -> Response:
    """Store the events, all or none. From this answer on, each counts exactly once."""
    id, limits = day_uuid(day_id), settings.limits
    batch = await work.by_size(len(body), read_batch, body, limits)
    versions = {int(version) for version in re.findall("[0-9]+", if_match)} or None
    posting = Posting(days, work, roads, limits, id, batch, versions)
    return day_response(live_day(await posting.run()), 202)


@router.get("", responses=problems(404))
async def list_events(
    days: Days,
    day_id: str,
    limit: Annotated[int, Query(ge=1, le=1000)] = 200,
    cursor: Annotated[str | None, Query(pattern="^[0-9]{1,9}$")] = None,
    newest_first: Annotated[bool, Query(description="Begin at the end of the log.")] = False,
) -> EventPage:
    """The log, in the order in which it was stored. A version serves as a `cursor`."""
    return await days.events(day_id, limit, cursor, newest_first)
