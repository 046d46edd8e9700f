"""`pourplan import`: show how a sheet is read, before anything is planned."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from app.terminal.file_options import FILE_HELP, Base, Columns, Date, Encoding, FileOptions, Sheet


def register(cli: typer.Typer) -> None:
    cli.command("import")(import_file)


def import_file(
    file: Annotated[Path, typer.Argument(help=FILE_HELP)],
    base: Base = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheet: Sheet = None,
    date: Date = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the request and the reading as JSON.")
    ] = False,
) -> None:
    """Read a sheet, and show what each of its columns is taken for."""
    from app.files.draft import Draft
    from app.files.uploads import refused
    from app.schemas.errors import InvalidInput
    from app.schemas.imports import Imported, ImportRefused
    from app.terminal.arguments import request_from_arguments
    from app.terminal.reading import columns_read
    from app.terminal.refusals import refusing

    def show(answer: Imported | ImportRefused) -> None:
        if as_json:
            typer.echo(answer.model_dump_json(indent=2).encode())
        elif answer.reading:
            typer.echo("\n".join(columns_read(answer.reading)))

    draft, options = Draft(), FileOptions(base, encoding, columns, sheet, date)
    with refusing(file):
        try:
            request = request_from_arguments(file, None, options, draft)
        except InvalidInput as refusal:
            show(refused(refusal, draft, with_problem=True))
            raise
    show(Imported(problem=request.as_sent(), warnings=draft.warnings, reading=draft.reading))
