"""What the benchmarks of the live day share: planning a day, and taking days side by side."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import typer

from app.conversion.day import Day
from app.presentation.plan import to_plan
from app.schemas.plan import Plan
from benchmarks.cases import Case
from benchmarks.report import machine
from solvers.checker import check
from solvers.engines.registry import engines
from solvers.solve import solve
from solvers.stop import Stop

Measured = TypeVar("Measured")


@dataclass(frozen=True, slots=True)
class Planned:
    day: Day
    plan: Plan
    valid: bool
    """The trips as a caller receives them pass the checker, and no plan was turned down."""


@dataclass(frozen=True, slots=True)
class Planner:
    engine: str
    threads: int
    seed: int

    def plan(self, day: Day, seconds: float, *, afresh: bool = False) -> Planned:
        """Afresh, the engine knows of the earlier plan only the trips that are locked."""
        problem = replace(day.problem, baseline=()) if afresh else day.problem
        start, options = () if afresh else day.start, replace(day.options, threads=self.threads)
        result = solve(
            problem,
            Stop(seconds),
            self.seed,
            start,
            engine=self.engine,
            options=options,
            pump_jobs=day.start_pump_jobs,
        )
        verdict = check(day.problem, result.trips, result.pump_jobs)
        plan = to_plan(day, replace(result, verdict=verdict), {})
        received = check(day.problem, day.to_trips(plan.trips), day.to_pump_jobs(plan.pump_jobs))
        valid = received.valid and not result.rejected
        return Planned(day, plan, valid)

    def each_day(
        self, measure: Callable[[Case], Measured], cases: list[Case], jobs: int, heading: str
    ) -> Iterator[Measured]:
        if self.engine not in engines():
            raise typer.BadParameter(f"Choose an engine from {', '.join(engines())}.")
        if not cases:
            raise typer.BadParameter("No case was found.")
        print(f"{len(cases)} days, engine {self.engine}, threads {self.threads}, jobs {jobs}")
        print(machine(), heading, sep="\n")
        engines()[self.engine].warm_up()
        if jobs == 1:
            yield from map(measure, cases)
            return
        with multiprocessing.get_context("spawn").Pool(jobs) as pool:
            yield from pool.imap(measure, cases)
