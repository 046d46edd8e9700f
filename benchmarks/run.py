"""Runs engines side by side over folders of cases, and checks every plan.

python -m benchmarks.run FOLDER --engine search,best_fit --time-limit 1 --out results.csv
"""

from __future__ import annotations

import csv
import multiprocessing
import os
import signal
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from app.presentation.plan import to_summary
from app.schemas.errors import InvalidInput
from benchmarks.cases import Case, find_cases
from benchmarks.report import HEADING, Row, machine, totals
from benchmarks.variant import Variant
from solvers.checker import check
from solvers.engines.registry import UnsupportedProblem, engines
from solvers.run import usable_cores
from solvers.solve import solve
from solvers.stop import Stop


@dataclass(frozen=True, slots=True)
class Trial:
    case: Case
    engine: str
    seed: int
    seconds: float
    iterations: int | None
    threads: int
    variant: Variant


def measure(trial: Trial) -> Row:
    case = trial.case
    row = Row(case.group, case.path.stem, trial.engine, trial.seed, "refused", case.by_volume)
    try:
        day = trial.variant.day(case)
        stop = Stop(trial.seconds, trial.iterations)
        options = replace(day.options, threads=trial.threads)
        result = solve(day.problem, stop, trial.seed, engine=trial.engine, options=options)
    except (InvalidInput, UnsupportedProblem):
        return row
    verdict = check(day.problem, result.trips, result.pump_jobs)
    summary = to_summary(verdict.totals)
    sound = verdict.valid and not result.rejected
    return replace(
        row,
        status="INVALID" if not sound else "optimal" if result.optimal else "feasible",
        cost=verdict.cost,
        lower_bound=result.lower_bound,
        served_volume=summary.served_volume,
        unserved_volume=summary.unserved_volume,
        trucks_used=summary.trucks_used,
        site_wait_minutes=summary.site_wait_minutes,
        seconds=round(result.seconds, 3),
        references=trial.variant.references(case),
    )


def measure_all(trials: list[Trial], jobs: int) -> Iterator[Row]:
    if jobs == 1:
        yield from map(measure, trials)
        return
    ignore_interrupts = signal.SIGINT, signal.SIG_IGN
    with multiprocessing.get_context("spawn").Pool(jobs, signal.signal, ignore_interrupts) as pool:
        yield from pool.imap_unordered(measure, trials)


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json or .rmc cases.")],
    engine: Annotated[str, typer.Option(help="Names, with commas between.")] = "auto",
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each run.")] = 10,
    max_iterations: Annotated[int | None, typer.Option(min=0)] = None,
    seeds: Annotated[int, typer.Option(min=1, help="How many: 0, 1 and so on.")] = 1,
    threads: Annotated[int | None, typer.Option(min=1, help="Default: cores ÷ jobs.")] = None,
    sample: Annotated[int | None, typer.Option(min=1, help="So many cases of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as 'A_*,B_6_*'.")] = "*",
    jobs: Annotated[int, typer.Option(min=1, help="Runs at one time.")] = 1,
    out: Annotated[Path | None, typer.Option(help="CSV, written as runs finish.")] = None,
    every_truck: Annotated[int, typer.Option(min=1, help="Keep one truck in so many.")] = 1,
    rules: Annotated[bool, typer.Option(help="Merge in the producer.json beside the set.")] = False,
    travel_cost: Annotated[float | None, typer.Option(min=0, help="For a minute.")] = None,
) -> None:
    """Run engines over cases. The exit status is 1 if any plan fails the checker."""
    names, cases = engine.split(","), find_cases(folders, match, sample)
    if unknown := set(names) - set(engines()):
        raise typer.BadParameter(f"No engine {min(unknown)}. Choose from {', '.join(engines())}.")
    if not cases:
        raise typer.BadParameter("No case was found.")
    if rules and any(case.by_volume for case in cases):
        raise typer.BadParameter("--rules takes only cases that are JSON.")
    variant = Variant(every_truck, rules, travel_cost)
    threads = threads or max(1, usable_cores() // jobs)
    trials = [
        Trial(case, name, seed, time_limit, max_iterations, threads, variant)
        for case, name, seed in product(cases, names, range(seeds))
    ]
    print(f"{len(trials)} runs of up to {time_limit:g} s, threads {threads}, jobs {jobs}")
    print(machine())
    for name in names:
        engines()[name].warm_up()
    references = dict.fromkeys(name for case in cases for name in variant.references(case))
    rows = _record(measure_all(trials, jobs), list(references), out)
    print(*totals(rows), sep="\n")
    if len(rows) < len(trials):
        print(f"\nInterrupted after {len(rows)} of {len(trials)} runs.")
        raise typer.Exit(130)
    raise typer.Exit(int(any(row.status == "INVALID" for row in rows)))


def _record(measured: Iterator[Row], references: list[str], out: Path | None) -> list[Row]:
    own = [field.name for field in fields(Row) if field.name not in ("by_volume", "references")]
    rows = []
    print(HEADING)
    with open(out or os.devnull, "w", buffering=1, newline="") as file, suppress(KeyboardInterrupt):
        writer = csv.DictWriter(file, [*own, "gap", *references], extrasaction="ignore")
        writer.writeheader()
        for row in measured:
            rows.append(row)
            writer.writerow(asdict(row) | {"gap": round(row.gap, 6)} | row.references)
            print(row, flush=True)
    return rows


if __name__ == "__main__":
    typer.run(main)
