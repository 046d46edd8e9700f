"""`pourplan sweep`: one day at several fleet sizes, largest gaps or safety margins."""

from __future__ import annotations

import json
import math
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from app.terminal.file_options import Base, Columns, Date, Encoding, FileOptions, Sheet

MOST_VALUES = 200
RANGE = "FROM:TO[:STEP] or A,B,C"


class Measure(StrEnum):
    served_volume = "served_volume"
    site_wait_minutes = "site_wait_minutes"
    cost = "cost"
    travel_minutes = "travel_minutes"
    trucks_used = "trucks_used"
    paid_minutes = "paid_minutes"
    overtime_minutes = "overtime_minutes"
    thin_margin_minutes = "thin_margin_minutes"
    volume_per_truck_hour = "volume_per_truck_hour"
    other_cost = "other_cost"
    cold_joints = "cold_joints"
    over_age = "over_age"
    late_starts = "late_starts"


_OF_SAFETY = (Measure.other_cost, Measure.cold_joints, Measure.over_age, Measure.late_starts)


def register(cli: typer.Typer) -> None:
    cli.command()(sweep)


def sweep(
    file: Annotated[Path | None, typer.Argument(help="A request, as for solve.")] = None,
    example: Annotated[str | None, typer.Option(help="In place of FILE, as for solve.")] = None,
    base: Base = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheet: Sheet = None,
    date: Date = None,
    trucks: Annotated[
        str | None, typer.Option(help=f"Fleet sizes, {RANGE}. Trucks are taken as listed.")
    ] = None,
    max_gap: Annotated[
        str | None, typer.Option(help=f"Every order's largest gap in minutes, {RANGE}.")
    ] = None,
    safety: Annotated[
        str | None,
        typer.Option(
            "--safety",
            "--safety-minutes",
            help=f"The margin in minutes, {RANGE}. Shows cost against risk.",
        ),
    ] = None,
    engine: Annotated[str | None, typer.Option(help="As for solve.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each value.")] = None,
    seed: Annotated[int | None, typer.Option(help="For every value.")] = None,
    threads: Annotated[int | None, typer.Option(help="For each value in turn.")] = None,
    measure: Annotated[
        Measure | None,
        typer.Option(
            metavar="NAME", help=f"What to plot: {', '.join(Measure)}. By default the most telling."
        ),
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Also save the plot, as .svg.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Plan a day with more or fewer trucks, another largest gap or another margin, and plot it.

    With no --trucks, --max-gap or --safety it looks for the smallest fleet that serves the day, and
    the fleet that costs least. Ctrl-C stops, and prints what there is.
    """
    from app.terminal.arguments import request_from_arguments, with_options
    from app.terminal.refusals import refusing
    from app.terminal.routing import with_road_times
    from app.terminal.sweep_report import SafetyReport, SweepReport
    from app.terminal.sweeps import FLEET, GAP, SAFETY, Sweep

    if trucks is not None and max_gap is not None:
        raise typer.BadParameter("Give --trucks or --max-gap, not both.")
    if safety is not None and (trucks is not None or max_gap is not None):
        raise typer.BadParameter("--safety goes with neither --trucks nor --max-gap.")
    if safety is None and measure in _OF_SAFETY:
        raise typer.BadParameter(f"{measure} is measured with --safety.", param_hint="--measure")
    if plot and (plot.suffix.lower() != ".svg" or not plot.parent.is_dir()):
        raise typer.BadParameter("It takes a .svg file in an existing folder.", param_hint="--plot")
    if safety is not None:
        setting, values = SAFETY, _values(safety, "--safety")
    elif max_gap is not None:
        setting, values = GAP, _values(max_gap, "--max-gap")
    else:
        setting, values = FLEET, _fleet_sizes(trucks)
    with refusing(file or example):
        flags = {"engine": engine, "time_limit_seconds": time_limit, "threads": threads}
        request = with_options(
            request_from_arguments(
                file, example, FileOptions(base, encoding, columns, sheet, date)
            ),
            seed=seed,
            **flags,
        )
        swept = Sweep(with_road_times(request), setting)
        with suppress(KeyboardInterrupt):
            if values:
                swept.run(values)
            else:
                swept.find_fleet()
    if not swept.outcomes():
        raise typer.Abort
    report = SafetyReport(swept) if setting is SAFETY else SweepReport(swept)
    typer.echo(json.dumps(report.as_data(), indent=2) if as_json else report.as_text(measure))
    if plot:
        with refusing(plot):
            plot.write_text(report.as_svg(measure), encoding="utf-8")


def _fleet_sizes(text: str | None) -> list[float]:
    from app.schemas.limits import LOCAL_LIMITS

    sizes = [] if text is None else _values(text, "--trucks")
    if not all(size == int(size) and 1 <= size <= LOCAL_LIMITS.trucks for size in sizes):
        message = f"A fleet is a whole number of trucks, from 1 to {LOCAL_LIMITS.trucks:,}."
        raise typer.BadParameter(message, param_hint="--trucks")
    return sizes


def _values(text: str, flag: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":" if ":" in text else ",")]
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not {RANGE}.", param_hint=flag) from None
    if not all(0 <= number < math.inf for number in numbers):
        raise typer.BadParameter("The figures must be finite and not negative.", param_hint=flag)
    if ":" in text:
        first, last, step = [*numbers, 1.0][:3]
        if len(numbers) > 3 or last < first or step == 0:
            message = "A range is FROM:TO or FROM:TO:STEP, and goes upward."
            raise typer.BadParameter(message, param_hint=flag)
        steps = int(min((last - first) / step + 1e-9, MOST_VALUES))
        numbers = [round(first + count * step, 6) for count in range(steps + 1)]
    if len(numbers) > MOST_VALUES:
        raise typer.BadParameter(f"That is more than {MOST_VALUES} values.", param_hint=flag)
    return sorted({int(number) if number.is_integer() else number for number in numbers})
