"""The search's first plan, its iterations a second, and how both scale with threads and size.

python -m benchmarks.speed DAY.json --scale 10 --time-limit 60
"""

from __future__ import annotations

import resource
import time
from pathlib import Path
from statistics import median
from typing import Annotated

import typer

from app.conversion.day import to_day
from app.parsing.validation import validate
from app.schemas.request import PlanRequest
from benchmarks.cases import Case
from benchmarks.generate import generate
from benchmarks.report import machine
from solvers.engines.search.annealing import Annealing
from solvers.engines.search.chains import start_chains
from solvers.problem import Problem
from solvers.run import Incumbent, Options, Run
from solvers.solve import Result, solve
from solvers.stop import Stop

REPEATS = 3


def plans(problem: Problem, seconds: float, seed: int = 0) -> list[Result]:
    """Each better plan of the default engine, checked, and then its result."""
    reported: list[Result] = []
    result = solve(problem, Stop(seconds), seed, on_plan=reported.append)
    return [*reported, result]


def iterations_a_second(problem: Problem, seconds: float, threads: int, seed: int) -> float:
    """Over a whole cooling, with the time spent checking and reporting plans counted in."""
    run = Run(problem, Stop(seconds), Incumbent(problem), seed, Options(threads))
    annealing = Annealing(run, start_chains(run))
    run.stop.restart()
    annealing.cool()
    return sum(annealing.iterations) / run.stop.elapsed


def report_speed(name: str, problem: Problem, seconds: float) -> None:
    first = median(plans(problem, 0.5, seed)[0].seconds for seed in range(REPEATS))
    one, two = (
        median(iterations_a_second(problem, seconds, threads, seed) for seed in range(REPEATS))
        for threads in (1, 2)
    )
    print(
        f"{name}: first plan in {first * 1000:.0f} ms; {one:,.0f} iterations a second on one "
        f"thread, {two:,.0f} on two ({two / one:.2f} times)",
        flush=True,
    )


def main(
    day: Annotated[Path, typer.Argument(exists=True, help="A real day, as the baseline.")],
    scale: Annotated[float, typer.Option(min=0.1, help="Of the generated day.")] = 10,
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for the generated day.")] = 60,
    seconds: Annotated[float, typer.Option(min=0.1, help="For each count of iterations.")] = 3,
) -> None:
    """Time the search on a real day and on a generated one. Figures are medians of three runs."""
    print(machine())
    report_speed(day.stem, Case(day).day().problem, seconds)
    request, began = generate(scale, seed=0), time.monotonic()
    large = to_day(validate(PlanRequest, request)).problem
    print(
        f"generated: {len(large.orders)} orders, {len(large.trucks)} trucks, {len(large.plants)} "
        f"plants; validated and converted in {time.monotonic() - began:.1f} s"
    )
    report_speed("generated", large, seconds)
    first, *_, last = plans(large, time_limit)
    print(
        f"generated: cost {first.cost:,.0f} at {first.seconds:.2f} s and {last.cost:,.0f} at "
        f"{last.seconds:.1f} s ({1 - last.cost / first.cost:.1%} less), {len(last.trips)} loads"
    )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    typer.run(main)
