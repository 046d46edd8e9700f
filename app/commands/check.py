"""`pourplan check`: judge a plan, whoever made it."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from app.terminal.file_options import FILE_HELP, Base, Columns, Date, Encoding, FileOptions, Sheet


def register(cli: typer.Typer) -> None:
    cli.command()(check)


def check(
    problem: Annotated[Path, typer.Argument(help=FILE_HELP)],
    plan: Annotated[
        Path, typer.Argument(help="JSON: a plan, its trips and pump_jobs, or just its trips.")
    ],
    base: Base = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheet: Sheet = None,
    date: Date = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Check a plan against every rule, and price it. The exit status is 1 if it breaks one."""
    from app.checking import check_trips, read_plan
    from app.conversion.day import to_day
    from app.schemas.errors import printable
    from app.schemas.limits import LOCAL_LIMITS
    from app.terminal.arguments import request_from_arguments
    from app.terminal.refusals import refusing
    from app.terminal.routing import with_road_times
    from app.terminal.timetable import figures

    with refusing(problem):
        request = request_from_arguments(
            problem, None, FileOptions(base, encoding, columns, sheet, date)
        )
        day = to_day(with_road_times(request), LOCAL_LIMITS, solving=False)
    with refusing(plan):
        given = read_plan(plan.read_bytes())
        verdict = check_trips(day, given.trips, given.pump_jobs)
    if as_json:
        typer.echo(verdict.model_dump_json(indent=2).encode())
    else:
        for warning in verdict.request_warnings:
            typer.echo(printable(f"Warning: {warning}", 1000))
        for label, findings in (("Broken", verdict.violations), ("Warning", verdict.warnings)):
            for found in findings:
                trip = "" if found.trip is None else f", trip {found.trip}"
                typer.echo(printable(f"{label} ({found.code}{trip}): {found.message}", 1000))
        loads = len(given.trips)
        for line in figures(verdict.summary, request, loads):
            typer.echo(line)
        judged = "valid" if verdict.valid else "not valid"
        typer.echo(f"The plan is {judged}, and costs {verdict.cost:,.2f}.")
    raise typer.Exit(0 if verdict.valid else 1)
