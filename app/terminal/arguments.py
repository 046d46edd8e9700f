"""Loads the request that a command's arguments name, and applies their options."""

from __future__ import annotations

from pathlib import Path

import typer

from app.examples import DESCRIPTIONS, example_data
from app.files.load import load_request
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.request import Options, PlanRequest


def request_from_arguments(
    file: Path | None, example: str | None, base: Path | None, encoding: str | None = None
) -> PlanRequest:
    if file is not None and example is None:
        return load_request(file, base, encoding=encoding, warn=_warn)
    if file is not None or example is None or example not in DESCRIPTIONS:
        raise typer.BadParameter(f"Give FILE, or --example with one of {', '.join(DESCRIPTIONS)}.")
    if base is not None:
        raise typer.BadParameter("--base goes with FILE, and not with --example.")
    return validate(PlanRequest, example_data(example))


def with_options(request: PlanRequest, **flags: object) -> PlanRequest:
    """A flag that is None leaves the request's own option."""
    overrides = {name: value for name, value in flags.items() if value is not None}
    try:
        options = validate(Options, request.options.as_sent() | overrides)
    except InvalidInput as error:
        raise error.under("options") from None
    return request.model_copy(update={"options": options})


def _warn(warning: str) -> None:
    typer.echo(f"Warning: {warning}", err=True)
