"""`pourplan solve`: plan a day with no server or database."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.examples import DESCRIPTIONS, example_data

if TYPE_CHECKING:
    from app.schemas.request import PlanRequest


def register(cli: typer.Typer) -> None:
    cli.command()(solve)


def solve(
    file: Annotated[
        Path | None, typer.Argument(help="A request: JSON, CSV, XLSX or CDPLib .rmc.")
    ] = None,
    example: Annotated[
        str | None, typer.Option(help=f"In place of FILE: {', '.join(DESCRIPTIONS)}.")
    ] = None,
    base: Annotated[
        Path | None, typer.Option(help="A request that supplies what FILE leaves out.")
    ] = None,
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
    from app.files.reports import WRITERS
    from app.schemas.convert import to_day
    from app.schemas.limits import LOCAL_LIMITS
    from app.terminal.progress import solve_with_progress
    from app.terminal.refusals import refusing
    from app.terminal.timetable import timetable

    if (file is None) == (example is None) or (example and example not in DESCRIPTIONS):
        raise typer.BadParameter(f"Give FILE, or --example with one of {', '.join(DESCRIPTIONS)}.")
    if out and (out.suffix.lower() not in WRITERS or not out.parent.is_dir()):
        raise typer.BadParameter(f"--out takes a {', '.join(WRITERS)} file in an existing folder.")
    if out and out.resolve() in [given.resolve() for given in (file, base) if given]:
        raise typer.BadParameter("--out would overwrite the input.")
    with refusing(file or example):
        request = _with_options(
            _load(file, example, base),
            engine=engine,
            time_limit_seconds=time_limit,
            seed=seed,
            threads=threads,
            max_iterations=max_iterations,
        )
        day = to_day(request, LOCAL_LIMITS)
    plan = solve_with_progress(day)
    typer.echo(WRITERS[".json"](request, plan) if as_json else "\n".join(timetable(request, plan)))
    if out:
        with refusing(out):
            out.write_bytes(WRITERS[out.suffix.lower()](request, plan))


def _load(file: Path | None, example: str | None, base: Path | None) -> PlanRequest:
    from app.files.load import load_request
    from app.schemas.reading import validate
    from app.schemas.request import PlanRequest

    if file is None:
        return validate(PlanRequest, example_data(example or ""))
    return load_request(file, base, warn=lambda text: typer.echo(f"Warning: {text}", err=True))


def _with_options(request: PlanRequest, **flags: object) -> PlanRequest:
    from app.schemas.errors import InvalidInput
    from app.schemas.reading import validate
    from app.schemas.request import Options

    given = {name: value for name, value in flags.items() if value is not None}
    try:
        options = validate(Options, request.options.as_sent() | given)
    except InvalidInput as error:
        raise error.under("options") from None
    return request.model_copy(update={"options": options})
