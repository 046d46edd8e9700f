"""`pourplan compare`: every engine that applies, on one day."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.terminal.file_options import Base, Columns, Date, Encoding, FileOptions, Sheet

if TYPE_CHECKING:
    from app.conversion.day import Day
    from app.terminal.outcomes import Outcome


def register(cli: typer.Typer) -> None:
    cli.command()(compare)


def compare(
    file: Annotated[Path | None, typer.Argument(help="A request, as for solve.")] = None,
    example: Annotated[str | None, typer.Option(help="In place of FILE, as for solve.")] = None,
    base: Base = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheet: Sheet = None,
    date: Date = None,
    engine: Annotated[
        list[str] | None, typer.Option(help="Run this one; may be repeated. By default, all.")
    ] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each engine.")] = None,
    seed: Annotated[int | None, typer.Option(help="For every engine.")] = None,
    threads: Annotated[int | None, typer.Option(help="For each engine in turn.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Run the engines on one day and print them side by side, cheapest first.

    Options default to the request's. Ctrl-C stops, and prints what there is.
    """
    from app.conversion.day import to_day
    from app.schemas.limits import LOCAL_LIMITS
    from app.terminal.arguments import request_from_arguments, with_options
    from app.terminal.outcomes import side_by_side
    from app.terminal.refusals import refusing
    from app.terminal.routing import with_road_times
    from solvers.engines.registry import engines

    names = list(dict.fromkeys(engine or engines()))
    if unknown := [name for name in names if name not in engines()]:
        message = f"There is no engine {unknown[0]!r}. Choose from {', '.join(engines())}."
        raise typer.BadParameter(message, param_hint="--engine")
    with refusing(file or example):
        request = request_from_arguments(
            file, example, FileOptions(base, encoding, columns, sheet, date)
        )
        flags = {"time_limit_seconds": time_limit, "seed": seed, "threads": threads}
        day = to_day(with_road_times(with_options(request, engine="auto", **flags)), LOCAL_LIMITS)
    refused = {name: why for name in names if (why := engines()[name].refusals(day.problem))}
    results = _run(day, [name for name in names if name not in refused])
    if as_json:
        found = {"results": results, "refused": refused, "warnings": list(day.warnings)}
        typer.echo(json.dumps(found, indent=2))
        return
    lines = side_by_side("Engine", {row["engine"]: row for row in results}, request.volume_unit)
    lines += [f"{name} does not take {', '.join(why)}." for name, why in refused.items()]
    typer.echo("\n".join([*(f"Warning: {warning}" for warning in day.warnings), *lines]))


def _run(day: Day, names: list[str]) -> list[Outcome]:
    from dataclasses import replace

    from app.terminal.arguments import with_options
    from app.terminal.outcomes import outcome
    from app.terminal.progress import solve_watched
    from solvers.stop import Stop

    results, options = [], day.request.options
    with suppress(KeyboardInterrupt):
        for count, name in enumerate(names, start=1):
            stop = Stop(options.time_limit_seconds, options.max_iterations)
            its_day = replace(day, request=with_options(day.request, engine=name))
            label = f"{name} ({count}/{len(names)})"
            results.append(solve_watched(its_day, stop, label))
            if stop.requested:
                break
    return [outcome(result) for result in sorted(results, key=lambda r: r.verdict.rank)]
