"""Spreadsheets and other files in."""

from __future__ import annotations

from anyio import to_thread
from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData, UploadFile

from app.api.bodies import BODY_MODELS, off_the_loop
from app.api.dependencies import Config
from app.api.errors import MEDIA_TYPE, problem
from app.files.sheet_writer import XLSX
from app.files.template import template
from app.files.uploads import Upload, import_upload
from app.schemas.errors import FieldError, path_of, suggestion
from app.schemas.imports import CellError, Imported, ImportRefused

router = APIRouter(prefix="/v1/imports", tags=["Files"])

_PARTS = {
    "file": {"type": "string", "format": "binary", "description": "CSV, XLSX, JSON or `.rmc`."},
    "base": {
        "type": "string",
        "description": "A request, as JSON text or a file, that supplies what `file` leaves out. "
        "It may be incomplete.",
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
        }
    },
)
async def import_file(request: Request, config: Config) -> Response:
    """Takes an order sheet, or a workbook with sheets for orders, trucks, plants and travel.

    Nothing is stored or planned: send the `problem` that comes back to `POST /v1/jobs`.
    """
    # FastAPI's own form parameters would refuse a `base` of more than 1 MB of text.
    async with request.form(
        max_files=3, max_fields=10, max_part_size=config.max_body_bytes
    ) as form:
        file, base, encoding = [await _part(form, name) for name in _PARTS]
        errors = _form_errors(form)
    if errors or file is None:
        return _refusal(ImportRefused(errors=errors, problem=None, warnings=[]))
    base = base if base and base.data.strip() else None
    size = sum(upload.weight for upload in (file, base) if upload)
    code_page = encoding.data.decode(errors="replace").strip() if encoding else None
    answer = await off_the_loop(size, import_upload, file, base, config.limits, code_page)
    if isinstance(answer, ImportRefused):
        return _refusal(answer)
    return Response(answer.model_dump_json(), media_type="application/json")


@router.get(
    "/template.xlsx",
    summary="A workbook to fill in",
    response_class=Response,
    responses={200: {"content": {XLSX: {}}}},
)
async def get_template() -> Response:
    """It has every column, a small day as a sample, and a sheet that explains them."""
    disposition = {"Content-Disposition": 'attachment; filename="pourplan-template.xlsx"'}
    return Response(await to_thread.run_sync(template), media_type=XLSX, headers=disposition)


async def _part(form: FormData, name: str) -> Upload | None:
    part = form.get(name)
    if isinstance(part, UploadFile):
        return Upload(await part.read(), part.filename or name)
    return None if part is None else Upload(part.encode(errors="replace"), name)


def _form_errors(form: FormData) -> list[CellError]:
    causes = {} if "file" in form else {"file": "Send the file as this field of a multipart form."}
    for name in form:
        if name not in _PARTS:
            causes[path_of([name])] = "There is no such field." + suggestion(name, _PARTS)
        elif len(form.getlist(name)) > 1:
            causes[name] = "This field is given more than once."
    return [CellError(path=path, message=cause) for path, cause in causes.items()]


def _refusal(refused: ImportRefused) -> Response:
    first, more = refused.errors[0], len(refused.errors) - 1
    detail = str(FieldError(first.path, first.message))
    if more:
        detail += f" ({more} more in `errors`.)"
    return problem(422, detail, **refused.model_dump())
