"""A newer sheet for a live day."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from app.api.days import day_uuid, found
from app.api.dependencies import Body, Config, Days, Working
from app.api.errors import problems
from app.api.import_form import REFUSED, form_body, read_form, refusal
from app.api.responses import json_text
from app.days.newer_sheet import compare_sheet
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportRefused, SheetChanges
from app.schemas.limits import Limits
from app.storage.day_records import DayState
from app.storage.day_rows import state_of

router = APIRouter(prefix="/v1/days/{day_id}", tags=["Days"])

_PARTS = ("encoding", "columns", "sheet", "date")


@router.post(
    "/imports",
    summary="What a newer sheet would change",
    response_model=SheetChanges,
    openapi_extra=form_body(_PARTS),
    responses=REFUSED | problems(404, 429),
)
async def compare_with_sheet(
    request: Request, days: Days, config: Config, work: Working, day_id: str, body: Body
) -> Response:
    """Each way in which the file differs from the day, with the event that would make it so.

    Nothing is stored: send the events that you want to `POST /v1/days/{day_id}/events`.
    """
    state = state_of(found(await days.queries.whole(day_uuid(day_id))))
    content_type = request.headers.get("content-type", "")
    return await work.in_subprocess(_compare, content_type, body, state, config.limits)


def _compare(content_type: str, body: bytes, state: DayState, limits: Limits) -> Response:
    try:
        form = read_form(content_type, body, _PARTS, limits)
    except InvalidInput as error:
        return refusal(error)
    answer = compare_sheet(state, form.file, form.encoding, form.choices, limits)
    if isinstance(answer, ImportRefused):
        return refusal(answer)
    return json_text(answer.model_dump_json())
