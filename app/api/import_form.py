"""The multipart form of an import, and the answer that refuses one."""

from __future__ import annotations

import asyncio
from collections.abc import Collection
from contextlib import closing
from typing import Any, NamedTuple

from fastapi import Request, Response
from python_multipart.exceptions import FormParserError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException

from app.api.bodies import BODY_MODELS
from app.api.errors import MEDIA_TYPE, ApiError, problem
from app.files import uploads
from app.files.budget import Budget
from app.files.choices import Choices, read_choices
from app.files.draft import Draft
from app.files.uploads import Upload
from app.schemas.errors import InvalidInput, in_brief, path_of, suggestion
from app.schemas.imports import ImportRefused
from app.schemas.limits import Limits

_TEXTS = {
    "base": "A request, as JSON text or a file, that supplies what `file` leaves out. "
    "It may be incomplete.",
    "fleet": "The name of a saved fleet, for what `file` and `base` leave out.",
    "encoding": "A CSV file's code page, such as `cp1250`, if it is misread.",
    "columns": "JSON from a header or a column's letter to its field, or to null to leave it out: "
    '`{"Cubes": "volume (yd3)", "Rate": null}`.',
    "sheet": "The workbook's sheet to read, of several that hold orders.",
    "date": "The day to plan, as `2026-03-02`. Orders that are dated otherwise are left out.",
}
_FILE = {
    "type": "string",
    "format": "binary",
    "description": "CSV, XLSX, XLS, ODS, JSON or `.rmc`.",
}
ALL_PARTS = tuple(_TEXTS)

_REFUSAL = {"allOf": [{"$ref": f"#/components/schemas/{n}"} for n in ("Problem", "ImportRefused")]}
REFUSED: dict[int | str, dict[str, Any]] = {
    422: {
        "description": "Each error names its cell, and `problem` holds what could be read.",
        "content": {MEDIA_TYPE: {"schema": _REFUSAL}},
    }
}
BODY_MODELS.add(ImportRefused)


class ImportForm(NamedTuple):
    file: Upload
    base: Upload | None
    fleet: str | None
    encoding: str | None
    choices: Choices


def form_body(parts: Collection[str]) -> dict[str, Any]:
    """For OpenAPI. `parts` are the fields beside `file`."""
    texts = {n: {"type": "string", "description": _TEXTS[n], "examples": [""]} for n in parts}
    form = {"type": "object", "required": ["file"], "properties": {"file": _FILE, **texts}}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": form}}}}


def read_form(content_type: str, body: bytes, names: Collection[str], limits: Limits) -> ImportForm:
    """For a forked process: a body built to be slow to split would hold up the API."""
    try:
        # Not `asyncio.run`, which on leaving formats its result, megabytes and all.
        with Budget(limits.import_seconds), closing(asyncio.new_event_loop()) as loop:
            parts = loop.run_until_complete(_parts(content_type, body, ("file", *names)))
    except (MultiPartException, FormParserError) as error:
        raise ApiError(400, f"The form cannot be read: {str(error)[:200]}") from None
    base, columns = parts.get("base"), parts.get("columns")
    fleet, encoding, sheet, day = (
        _word(parts.get(n)) for n in ("fleet", "encoding", "sheet", "date")
    )
    choices = read_choices(columns.data if columns else None, sheet, day)
    base = base if base and base.data.strip() else None
    return ImportForm(parts["file"], base, fleet, encoding, choices)


def refusal(refused: ImportRefused | InvalidInput) -> Response:
    if isinstance(refused, InvalidInput):
        refused = uploads.refused(refused, Draft(), with_problem=False)
    detail = in_brief([(error.path, error.message) for error in refused.errors])
    reading = refused.reading and refused.reading.model_dump(mode="json")
    fields = dict(refused, errors=[dict(error) for error in refused.errors], reading=reading)
    return problem(422, detail, None, **fields)


async def _parts(content_type: str, body: bytes, names: Collection[str]) -> dict[str, Upload]:
    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": body}

    headers = [(b"content-type", content_type.encode("latin-1"))]
    request = Request({"type": "http", "headers": headers}, receive)
    # FastAPI's own form parameters would refuse a `base` of more than 1 MB of text.
    async with request.form(max_files=7, max_fields=10, max_part_size=len(body)) as form:
        _check_names(form, names)
        return {name: await _part(name, form[name]) for name in form}


async def _part(name: str, part: UploadFile | str) -> Upload:
    if isinstance(part, UploadFile):
        return Upload(await part.read(), part.filename or name)
    return Upload(part.encode(errors="replace"), name)


def _word(part: Upload | None) -> str | None:
    """A part that is a name. None that we know of is as long as what is read."""
    return part.data[:1000].decode(errors="replace").strip()[:500] if part else None


def _check_names(form: FormData, names: Collection[str]) -> None:
    causes = {} if "file" in form else {"file": "Send the file as this field of a multipart form."}
    for name in form:
        if name not in names:
            causes[path_of([name])] = "There is no such field." + suggestion(name, names)
        elif len(form.getlist(name)) > 1:
            causes[name] = "This field is given more than once."
    if causes:
        raise InvalidInput(causes.items())
