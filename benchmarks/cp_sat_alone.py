"""CP-SAT by itself, from no starting plan: the yardstick for how soon another engine gets as far.

python -m benchmarks.cp_sat_alone FOLDER --match 'B_*' --sample 8 --time-limit 60 --out curve.csv
"""

from __future__ import annotations

import csv
import os
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from benchmarks.cases import find_cases
from solvers.engines.cp_sat.engine import run_alone
from solvers.engines.registry import engine_for
from solvers.problem import Problem
from solvers.run import Incumbent, Options, Run, usable_cores
from solvers.stop import Stop


class Point(NamedTuple):
    seconds: float
    cost: float


def cost_against_time(problem: Problem, stop: Stop, seed: int, options: Options) -> list[Point]:
    """The empty plan at 0 s, then each better checked plan. Model building is on the clock."""
    engine_for("cp_sat", problem)
    incumbent = Incumbent(problem, lambda best: curve.append(Point(stop.elapsed, best.cost)))
    curve: list[Point] = [Point(0.0, incumbent.best.cost)]
    stop.restart()
    run_alone(Run(problem, stop, incumbent, seed, options))
    return curve


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json or .rmc cases.")],
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each run.")] = 60,
    seed: int = 0,
    threads: Annotated[int | None, typer.Option(min=1, help="Default: one a core.")] = None,
    sample: Annotated[int | None, typer.Option(min=1, help="So many cases of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as 'B_*'.")] = "*",
    out: Annotated[Path | None, typer.Option(help="CSV of case, seconds and cost.")] = None,
) -> None:
    """Run CP-SAT alone over cases, and record cost against time."""
    options = Options(threads=threads or usable_cores())
    with open(out or os.devnull, "w", buffering=1, newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", *Point._fields])
        for case in find_cases(folders, match, sample):
            curve = cost_against_time(case.day().problem, Stop(time_limit), seed, options)
            writer.writerows([case.path.stem, round(at, 3), cost] for at, cost in curve)
            last = curve[-1]
            print(f"{case.path.stem}: cost {last.cost:g} at {last.seconds:.2f} s", flush=True)


if __name__ == "__main__":
    typer.run(main)
