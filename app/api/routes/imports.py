"""Spreadsheets and other files in."""

from __future__ import annotations

import asyncio
from contextlib import closing
from typing import Any

from fastapi import APIRouter, Request, Response
from python_multipart.exceptions import FormParserError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException

from app.api.bodies import BODY_MODELS
from app.api.dependencies import Body, Config, Working
from app.api.errors import MEDIA_TYPE, ApiError, problem, problems
from app.api.responses import download, downloads, json_text
from app.api.routes.fleets import Fleets
from app.files.budget import Budget
from app.files.sheet_writer import XLSX
from app.files.template import template
from app.files.uploads import Upload, import_upload
from app.schemas.errors import InvalidInput, in_brief, path_of, suggestion
from app.schemas.imports import CellError, Imported, ImportRefused
from app.schemas.limits import Limits

router = APIRouter(prefix="/v1/imports", tags=["Files"])

_PARTS = {
    "file": {"type": "string", "format": "binary", "description": "CSV, XLSX, JSON or `.rmc`."},
    "base": {
        "type": "string",
        "description": "A request, as JSON text or a file, that supplies what `file` leaves out. "
        "It may be incomplete.",
        "examples": [""],
    },
    "fleet": {
        "type": "string",
        "description": "The name of a saved fleet, for what `file` and `base` leave out.",
        "examples": [""],
    },
    "encoding": {
        "type": "string",
        "description": "A CSV file's code page, such as `cp1250`, if it is misread.",
        "examples": [""],
    },
}
_FORM = {"type": "object", "required": ["file"], "properties": _PARTS}
_REFUSAL = {"allOf": [{"$ref": f"#/components/schemas/{n}"} for n in ("Problem", "ImportRefused")]}
BODY_MODELS.add(ImportRefused)


@router.post(
    "",
    summary="Read a spreadsheet into a request",
    response_model=Imported,
    openapi_extra={
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}
    },
    responses={
        422: {
            "description": "Each error names its cell, and `problem` holds what could be read.",
            "content": {MEDIA_TYPE: {"schema": _REFUSAL}},
        },
        **problems(429),
    },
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
            error = CellError(path="fleet", message=await fleets.unknown(answer))
            return _refusal(ImportRefused(errors=[error], problem=None, warnings=[]))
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
        # Not `asyncio.run`, which on leaving formats its result, megabytes and all.
        with Budget(limits.import_seconds), closing(asyncio.new_event_loop()) as loop:
            parts, errors = loop.run_until_complete(_read_form(content_type, body))
        file, base, fleet, encoding = parts
    except (MultiPartException, FormParserError) as error:
        raise ApiError(400, f"The form cannot be read: {str(error)[:200]}") from None
    except InvalidInput as error:
        file, errors = None, [CellError(path=path, message=cause) for path, cause in error.errors]
    if errors or file is None:
        return _refusal(ImportRefused(errors=errors, problem=None, warnings=[]))
    if fleet_json is None and (name := _word(fleet)):
        return name
    base = base if base and base.data.strip() else None
    answer = import_upload(file, base, limits, _word(encoding), fleet_json)
    if isinstance(answer, ImportRefused):
        return _refusal(answer)
    return json_text(answer.model_dump_json())


async def _read_form(content_type: str, body: bytes) -> tuple[list[Upload | None], list[CellError]]:
    """Also in the forked process: a body built to be slow to split would hold up the API."""

    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": body}

    headers = [(b"content-type", content_type.encode("latin-1"))]
    request = Request({"type": "http", "headers": headers}, receive)
    # FastAPI's own form parameters would refuse a `base` of more than 1 MB of text.
    async with request.form(max_files=4, max_fields=10, max_part_size=len(body)) as form:
        return [await _part(form, name) for name in _PARTS], _form_errors(form)


async def _part(form: FormData, name: str) -> Upload | None:
    part = form.get(name)
    if isinstance(part, UploadFile):
        return Upload(await part.read(), part.filename or name)
    return None if part is None else Upload(part.encode(errors="replace"), name)


def _word(part: Upload | None) -> str | None:
    """A part that is a name. None that we know of is as long as what is read."""
    return part.data[:500].decode(errors="replace").strip() if part else None


def _form_errors(form: FormData) -> list[CellError]:
    causes = {} if "file" in form else {"file": "Send the file as this field of a multipart form."}
    for name in form:
        if name not in _PARTS:
            causes[path_of([name])] = "There is no such field." + suggestion(name, _PARTS)
        elif len(form.getlist(name)) > 1:
            causes[name] = "This field is given more than once."
    return [
        CellError(path=path, message=cause) for path, cause in InvalidInput(causes.items()).errors
    ]


def _refusal(refused: ImportRefused) -> Response:
    detail = in_brief([(error.path, error.message) for error in refused.errors])
    errors = [dict(error) for error in refused.errors]
    return problem(422, detail, None, **dict(refused, errors=errors))
