"""`pourplan solve`: plan a day with no server or database."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from app.examples import DESCRIPTIONS
from app.terminal.file_options import FILE_HELP, Base, Columns, Date, Encoding, FileOptions, Sheet


def register(cli: typer.Typer) -> None:
    cli.command()(solve)


def solve(
    file: Annotated[Path | None, typer.Argument(help=FILE_HELP)] = None,
    example: Annotated[
        str | None, typer.Option(help=f"In place of FILE: {', '.join(DESCRIPTIONS)}.")
    ] = None,
    base: Base = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheet: Sheet = None,
    date: Date = None,
    engine: Annotated[str | None, typer.Option(help="By default the request's, or auto.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds. By default the request's, or 10.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="By default the request's, or 0.")] = None,
    threads: Annotated[int | None, typer.Option(help="By default one for each core.")] = None,
    max_iterations: Annotated[int | None, typer.Option(help="Stop after so many steps.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as JSON.")] = False,
    out: Annotated[
        Path | None, typer.Option(help="Also save the plan, as .json, .csv or .xlsx.")
    ] = None,
) -> None:
    """Plan a day and print its timetable. Ctrl-C stops early and keeps the best plan."""
    from app.conversion.day import to_day
    from app.files.reports import WRITERS
    from app.schemas.limits import LOCAL_LIMITS
    from app.terminal.arguments import request_from_arguments, with_options
    from app.terminal.progress import solve_with_progress
    from app.terminal.refusals import refusing
    from app.terminal.routing import with_road_times
    from app.terminal.timetable import timetable

    if out and (out.suffix.lower() not in WRITERS or not out.parent.is_dir()):
        raise typer.BadParameter(f"--out takes a {', '.join(WRITERS)} file in an existing folder.")
    if out and out.resolve() in [path.resolve() for path in (file, base) if path]:
        raise typer.BadParameter("--out would overwrite the input.")
    with refusing(file or example):
        request = with_options(
            request_from_arguments(
                file, example, FileOptions(base, encoding, columns, sheet, date)
            ),
            engine=engine,
            time_limit_seconds=time_limit,
            seed=seed,
            threads=threads,
            max_iterations=max_iterations,
        )
        day = to_day(with_road_times(request), LOCAL_LIMITS)
    plan = solve_with_progress(day)
    typer.echo(WRITERS[".json"](request, plan) if as_json else "\n".join(timetable(request, plan)))
    if out:
        with refusing(out):
            out.write_bytes(WRITERS[out.suffix.lower()](request, plan))
