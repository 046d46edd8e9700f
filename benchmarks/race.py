"""How much sooner `search` gets where CP-SAT alone ends up, with `best_fit` beside them.

python -m benchmarks.race CDPLIB --match 'B_*' --sample 6 --plot quality.svg
"""

from __future__ import annotations

import math
from pathlib import Path
from statistics import geometric_mean, median
from typing import Annotated

import typer

from app.files.chart import line_chart
from benchmarks.cases import find_cases
from benchmarks.cp_sat_alone import Point, cost_against_time
from benchmarks.report import machine
from solvers.problem import Problem
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop

LIMITS = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
"""The search cools over the time it is given, so each point of its curve is a run of its own."""

Curve = list[Point]


def race(problem: Problem, seconds: float, seed: int) -> dict[str, Curve]:
    searches = [solve(problem, Stop(limit), seed, engine="search") for limit in LIMITS]
    fits: Curve = []
    solve(
        problem,
        Stop(seconds),
        seed,
        on_plan=lambda result: fits.append(Point(result.seconds, result.cost)),
        engine="best_fit",
    )
    return {
        "search": [Point(result.seconds, result.cost) for result in searches],
        "best_fit": fits,
        "cp_sat alone": cost_against_time(problem, Stop(seconds), seed, Options()),
    }


def cost_by(curve: Curve, seconds: float) -> float:
    return min((point.cost for point in curve if point.seconds <= seconds), default=math.inf)


def time_to(curve: Curve, cost: float) -> float:
    return min((point.seconds for point in curve if point.cost <= cost), default=math.inf)


def main(
    folder: Annotated[Path, typer.Argument(exists=True, help="Of CDPLib's .rmc files.")],
    time_limit: Annotated[float, typer.Option(min=1, help="Seconds for CP-SAT.")] = 60,
    seed: int = 0,
    sample: Annotated[int | None, typer.Option(min=1, help="So many cases of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as 'B_*'.")] = "*",
    plot: Annotated[Path | None, typer.Option(help="SVG of volume served against time.")] = None,
) -> None:
    """Race the engines. Volumes are what each has served at its end."""
    print(machine())
    print(f"{'case':12} {'search':>7} {'best_fit':>8} {'cp_sat':>7} {'its time':>9} {'ours':>7}")
    times = [1.2 * limit for limit in LIMITS] + [t for t in (10, 30) if t < time_limit]
    served: dict[str, dict[float, float]] = {}
    sooner, than_found = [], []
    for case in find_cases([folder], match, sample):
        problem = case.day().problem
        ordered = sum(order.volume for order in problem.orders) / 1000
        curves = race(problem, time_limit, seed)
        ends = {name: ordered - cost_by(curve, math.inf) for name, curve in curves.items()}
        theirs = curves["cp_sat alone"][-1]
        ours = time_to(curves["search"], theirs.cost)
        sooner.append(time_limit / ours)
        than_found.append(theirs.seconds / ours)
        print(
            f"{case.path.stem:12} {ends['search']:7g} {ends['best_fit']:8g} "
            f"{ends['cp_sat alone']:7g} {theirs.seconds:8.2f}s {ours:6.3f}s",
            flush=True,
        )
        for name, curve in curves.items():
            line = served.setdefault(name, dict.fromkeys([*times, time_limit], 0.0))
            for at in line:
                line[at] += max(0.0, ordered - cost_by(curve, at))
    for than, ratios in (("its time limit", sooner), ("it found that plan", than_found)):
        mean = geometric_mean(ratios) if min(ratios) > 0 else 0.0
        print(
            f"Times sooner than {than}: median {median(ratios):.0f}, "
            f"geometric mean {mean:.0f}, least {min(ratios):.0f}"
        )
    if plot:
        lines = {name: list(line.items()) for name, line in served.items()}
        title = f"Volume served on {len(sooner)} CDPLib instances"
        chart = line_chart(lines, title=title, x_label="Seconds", y_label="Volume", log_x=True)
        plot.write_text(chart, encoding="utf-8")


if __name__ == "__main__":
    typer.run(main)
