"""Loads the request that a command's arguments name, and applies their options."""

from __future__ import annotations

import json
from pathlib import Path

import typer

from app.examples import DESCRIPTIONS, example_data
from app.files.choices import Choices, read_choices
from app.files.draft import Draft
from app.files.load import load_request
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.request import Options, PlanRequest
from app.terminal.file_options import FileOptions


def request_from_arguments(
    file: Path | None, example: str | None, reading: FileOptions, draft: Draft | None = None
) -> PlanRequest:
    """What there is to say of how a file was read goes to standard error."""
    if file is not None and example is None:
        draft = draft or Draft()
        try:
            return load_request(
                file,
                reading.base,
                encoding=reading.encoding,
                choices=_choices(reading),
                draft=draft,
            )
        finally:
            for warning in draft.warnings:
                typer.echo(f"Warning: {warning}", err=True)
            if draft.reading and draft.reading.summary:
                typer.echo(draft.reading.summary, err=True)
    if file is not None or example is None or example not in DESCRIPTIONS:
        raise typer.BadParameter(f"Give FILE, or --example with one of {', '.join(DESCRIPTIONS)}.")
    for name in ("base", "columns", "sheet", "date"):
        if getattr(reading, name) is not None:
            raise typer.BadParameter(f"--{name} goes with FILE, and not with --example.")
    return validate(PlanRequest, example_data(example))


def with_options(request: PlanRequest, **flags: object) -> PlanRequest:
    """A flag that is None leaves the request's own option."""
    overrides = {name: value for name, value in flags.items() if value is not None}
    try:
        options = validate(Options, request.options.as_sent() | overrides)
    except InvalidInput as error:
        raise error.under("options") from None
    return request.model_copy(update={"options": options})


def _choices(reading: FileOptions) -> Choices:
    """`--columns` is JSON, pairs such as `Qty=volume,Rate=`, or else a JSON file."""
    text = (reading.columns or "").strip()
    if not text or text.startswith("{"):
        columns = text.encode(errors="replace")
    elif "=" in text:
        pairs = (pair.rpartition("=") for pair in text.split(","))
        fields = (f"{json.dumps(key.strip())}: {json.dumps(field)}" for key, _, field in pairs)
        columns = f"{{{', '.join(fields)}}}".encode()
    else:
        columns = Path(text).read_bytes()
    return read_choices(columns, reading.sheet, reading.date)
