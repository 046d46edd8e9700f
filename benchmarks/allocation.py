"""Allocates days, and prints the size of the MILP beside that of a model with a node per load.

python -m benchmarks.allocation FOLDER --time-limit 10
"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from benchmarks.cases import find_cases
from benchmarks.report import machine
from solvers.allocation.solve import allocations
from solvers.derived.loads import day_size
from solvers.problem import Problem
from solvers.stop import Stop


def link_variables(problem: Problem, stops: int) -> int:
    """Each truck's links in Maghrebi et al. (2014), section 4.1, and a variable for each order."""
    plants = len(problem.plants)
    return len(problem.trucks) * (plants + 2 * plants * stops + stops) + len(problem.orders)


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json or .rmc cases.")],
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each day.")] = 10,
    sample: Annotated[int | None, typer.Option(min=1, help="So many days of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as 'zhang-*'.")] = "*",
) -> None:
    print(machine())
    print(
        f"{'':<20}{'orders':>7}{'loads':>7}{'variables':>11}{'per order':>11}{'per load':>11}"
        f"{'minutes':>10}{'quick':>13}{'cost':>13}{'bound':>13}{'seconds':>9}"
    )
    for case in find_cases(folders, match, sample):
        problem, stop = case.day().problem, Stop(time_limit)
        found = list(allocations(problem, stop))
        best, orders, loads = found[-1], len(problem.orders), day_size(problem)
        print(
            f"{case.path.stem:<20}{orders:>7}{loads:>7}{best.variables:>11,}"
            f"{link_variables(problem, orders):>11,}{link_variables(problem, loads):>11,}"
            f"{sum(tour.travel for tour in best.tours) / 60:>10,.1f}{found[0].cost:>13,.1f}"
            f"{best.cost:>13,.1f}{best.lower_bound:>13,.1f}{stop.elapsed:>9.2f}",
            flush=True,
        )


if __name__ == "__main__":
    typer.run(main)
