"""Open a live day, read it and follow it."""

from __future__ import annotations

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response

from app.api.bodies import json_body
from app.api.days import same_day
from app.api.dependencies import (
    Body,
    Config,
    Days,
    IdempotencyKey,
    Jobs,
    Roads,
    Service,
    Tenant,
    Working,
)
from app.api.errors import ApiError, problems
from app.api.paging import Cursor
from app.api.responses import day_response
from app.api.routes.fleets import Fleets
from app.api.streams import KEEP_ALIVE, LONGEST_WAIT_SECONDS, EventStream, stream_of
from app.days.opening import Needs, open_day
from app.schemas.days import DayPage, LiveDay, NewDay
from app.schemas.errors import InvalidInput
from app.schemas.values import Date
from app.storage.day_rows import DayRow, live_day

router = APIRouter(prefix="/v1/days", tags=["Days"])


@router.post(
    "",
    status_code=201,
    response_model=LiveDay,
    responses=problems(404, 409, 429),
    openapi_extra=json_body(NewDay),
)
async def create_day(
    days: Days,
    jobs: Jobs,
    fleets: Fleets,
    settings: Config,
    roads: Roads,
    body: Body,
    key: IdempotencyKey,
) -> Response:
    """Open a day that the whole office shares. Its first plan is queued, or is the job's."""
    await jobs.check_room(key)
    limits, path = settings.limits, "problem.travel_source"
    new = await roads.by_size(len(body), open_day, body, limits, None, None, path=path)
    if isinstance(new, Needs):
        # A repeat is answered even if the job or the fleet that it names is gone.
        if key and (earlier := await days.queries.with_key(key)):
            return day_response(same_day(earlier, new.fingerprint), 201)
        fleet = job = None
        if new.fleet and (fleet := await fleets.text(new.fleet)) is None:
            raise InvalidInput([("fleet", await fleets.unknown(new.fleet))])
        if new.job:
            await jobs.ended(new.job)
            job = await jobs.request_and_plan(new.job)
        new = await roads.in_subprocess(open_day, body, limits, fleet, job, path=path)
    assert not isinstance(new, Needs)
    return day_response(await days.open(new, key), 201)


@router.get("")
async def list_days(
    days: Days,
    date: Annotated[Date | None, Query(description="Only the days with this date.")] = None,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: Cursor = None,
) -> DayPage:
    """Newest first."""
    return await days.page(limit, date, cursor)


@router.get("/{day_id}", response_model=LiveDay, responses=problems(404, 429))
async def get_day(
    service: Service,
    tenant: Tenant,
    days: Days,
    work: Working,
    day_id: str,
    wait: Annotated[
        float,
        Query(
            ge=0,
            le=LONGEST_WAIT_SECONDS,
            description="Seconds to wait for a plan that covers every event so far.",
        ),
    ] = 0,
) -> Response:
    """The day's versions, figures and alerts."""
    row = await days.row(day_id)
    version = row.version

    def is_planned(day: DayRow) -> bool:
        return bool(day.plan_version > 0 and day.planned_version >= version)

    if wait and not is_planned(row):
        service.connections.check_room_to_wait(tenant)
        with service.connections.waiting(tenant):
            row = await work.while_connected(days.wait(row.id, wait, is_planned))
    return day_response(live_day(row))


@router.get(
    "/{day_id}/stream",
    response_class=Response,
    responses=stream_of("LiveDay", "day", "deleted") | problems(404, 429),
)
async def follow_day(
    service: Service,
    tenant: Tenant,
    days: Days,
    day_id: str,
    last_event_id: Annotated[
        str, Header(alias="Last-Event-ID", max_length=100, description="The last `id` received.")
    ] = "",
) -> Response:
    """Server-sent events, each with the whole day as its data.

    `day` comes at once, unless it is the one that `Last-Event-ID` names, and at each change.
    `deleted` ends the stream.
    """
    row = await days.row(day_id)
    return EventStream(
        _events(days.follow(row.id), row, last_event_id), service.connections, tenant
    )


@router.delete("/{day_id}", status_code=204, responses=problems(404))
async def delete_day(days: Days, day_id: str) -> None:
    """Remove the day with its log, its plan and its jobs."""
    await days.delete(day_id)


async def _events(
    rows: AsyncIterator[DayRow | None], last: DayRow, shown: str
) -> AsyncIterator[str]:
    try:
        async for row in rows:
            if row is None or str(row.revision) == shown:
                yield KEEP_ALIVE
            else:
                last, shown = row, str(row.revision)
                yield f"id: {shown}\nevent: day\ndata: {live_day(row).model_dump_json()}\n\n"
    except ApiError:
        yield f"event: deleted\ndata: {live_day(last).model_dump_json()}\n\n"
