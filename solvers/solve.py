"""The one way to run an engine."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solvers.checker import Verdict, Violation
from solvers.engines.registry import engine_for
from solvers.obstacles import nothing_to_decide
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem
from solvers.run import Incumbent, Options, Run, Solution
from solvers.stop import Stop


@dataclass(frozen=True, slots=True)
class Result:
    engine: str
    trips: tuple[Trip, ...]
    verdict: Verdict
    lower_bound: float | None
    optimal: bool
    seconds: float
    rejected: tuple[Violation, ...] = ()
    """Why the checker turned down plans that the engine offered. Anything here is a bug."""

    @property
    def cost(self) -> float:
        return self.verdict.cost

    @property
    def pump_jobs(self) -> tuple[PumpJob, ...]:
        return self.verdict.pump_jobs


def solve(
    problem: Problem,
    stop: Stop,
    seed: int = 0,
    start: Sequence[Trip] = (),
    on_plan: Callable[[Result], None] | None = None,
    *,
    engine: str = "auto",
    options: Options | None = None,
    pump_jobs: Sequence[PumpJob] = (),
) -> Result:
    """The best checked plan that `engine` finds, never worse than `start` if that is valid.

    `stop` counts its time from when the engine is compiled. `on_plan` is called with each better
    plan, from any thread, and holds the engine up while it runs. `pump_jobs` go with `start`.
    """
    chosen = engine_for(engine, problem)
    chosen.warm_up()
    stop.restart()

    def result(best: Solution) -> Result:
        optimal = incumbent.proven
        bound = best.cost if optimal else incumbent.lower_bound
        rejected = tuple(incumbent.rejected)
        return Result(engine, best.trips, best.verdict, bound, optimal, stop.elapsed, rejected)

    incumbent: Incumbent = Incumbent(
        problem, (lambda best: on_plan(result(best))) if on_plan else None
    )
    began_well = bool(start) and incumbent.offer(start, pump_jobs, trusted=False)
    if not began_well and nothing_to_decide(problem):
        incumbent.settle()
    if not incumbent.proven:
        options = options or Options()
        chosen.run(Run(problem, stop, incumbent, seed, options, tuple(start), tuple(pump_jobs)))
    return result(incumbent.best)
