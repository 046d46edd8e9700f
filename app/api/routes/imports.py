"""Spreadsheets and other files in."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from app.api.dependencies import Body, Config, Working
from app.api.errors import problems
from app.api.import_form import ALL_PARTS, REFUSED, form_body, read_form, refusal
from app.api.responses import download, downloads, json_text
from app.api.routes.fleets import Fleets
from app.files.sheet_writer import XLSX
from app.files.template import template
from app.files.uploads import import_upload
from app.schemas.errors import InvalidInput
from app.schemas.imports import Imported, ImportRefused
from app.schemas.limits import Limits

router = APIRouter(prefix="/v1/imports", tags=["Files"])


@router.post(
    "",
    summary="Read a spreadsheet into a request",
    response_model=Imported,
    openapi_extra=form_body(ALL_PARTS),
    responses=REFUSED | problems(429),
)
async def import_file(
    request: Request, fleets: Fleets, config: Config, work: Working, body: Body
) -> Response:
    """Takes an order sheet, or a workbook with sheets for orders, trucks, plants and travel.

    Nothing is stored or planned: send the `problem` that comes back to `POST /v1/jobs`.
    """
    content_type = request.headers.get("content-type", "")
    answer = await work.in_subprocess(_import, content_type, body, config.limits, None)
    if isinstance(answer, str):
        fleet_json = await fleets.text(answer)
        if fleet_json is None:
            return refusal(InvalidInput([("fleet", await fleets.unknown(answer))]))
        answer = await work.in_subprocess(_import, content_type, body, config.limits, fleet_json)
    assert isinstance(answer, Response)
    return answer


@router.get(
    "/template.xlsx",
    summary="A workbook to fill in",
    response_class=Response,
    responses=downloads(XLSX) | problems(429),
)
async def get_template(request: Request, work: Working) -> Response:
    """It has every column, a small day as a sample, and a sheet that explains them."""
    return download(request, await work.in_subprocess(template), XLSX, "pourplan-template.xlsx")


def _import(
    content_type: str, body: bytes, limits: Limits, fleet_json: str | None
) -> Response | str:
    """The answer; or the name of a fleet that it needs, since a forked process has no database."""
    try:
        form = read_form(content_type, body, ALL_PARTS, limits)
    except InvalidInput as error:
        return refusal(error)
    if fleet_json is None and form.fleet:
        return form.fleet
    answer = import_upload(form.file, form.base, limits, form.encoding, fleet_json, form.choices)
    if isinstance(answer, ImportRefused):
        return refusal(answer)
    return json_text(answer.model_dump_json())
