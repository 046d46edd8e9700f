"""The cost of a day's plan and its proven bound, against the time limit.

python -m benchmarks.closing DAY.json --plot closing.svg
"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from app.files.chart import line_chart
from benchmarks.cases import Case
from benchmarks.producer import planned
from benchmarks.report import machine

LIMITS = (0.3, 1.0, 3.0, 10.0, 30.0, 60.0)
"""The search cools over the time it is given, so each point is a run of its own."""


def main(
    day: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A request.")],
    time_limit: Annotated[float, typer.Option(min=LIMITS[1], help="The longest run.")] = 60,
    seed: int = 0,
    plot: Annotated[Path | None, typer.Option(help="SVG of both against time.")] = None,
) -> None:
    """Plan the day with the default engine, for ever longer."""
    print(machine(), f"{'seconds':>8}{'cost':>10}{'bound':>10}{'gap':>7}", sep="\n")
    lines: dict[str, list[tuple[float, float]]] = {"cost": [], "lower bound": []}
    for limit in (limit for limit in LIMITS if limit <= time_limit):
        result = planned(Case(day).day(), limit, seed)
        bound = result.lower_bound or 0.0
        gap = 1 - bound / result.cost if result.cost else 0.0
        print(f"{limit:>8g}{result.cost:>10,.0f}{bound:>10,.0f}{gap:>7.1%}", flush=True)
        lines["cost"].append((limit, result.cost))
        lines["lower bound"].append((limit, bound))
    if plot:
        title = f"Cost and bound on {day.stem}"
        chart = line_chart(lines, title=title, x_label="Seconds", y_label="Cost", log_x=True)
        plot.write_text(chart, encoding="utf-8")


if __name__ == "__main__":
    typer.run(main)
