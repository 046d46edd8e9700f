"""What an engine is handed: the problem, when to stop, and where to put its plans and bounds."""

from __future__ import annotations

import logging
import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from solvers.checker import Verdict, Violation, check
from solvers.late_loading import load_late
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem
from solvers.stop import Stop

log = logging.getLogger(__name__)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True, slots=True)
class Options:
    threads: int = field(default_factory=usable_cores)
    beta: float = 1.0
    """Masoud and Belkasim's β, for the `priority` engine."""
    priority_rule: Literal["shortest_unloading", "tightest_gap"] = "shortest_unloading"


@dataclass(frozen=True, slots=True)
class Solution:
    """A plan that has passed the checker."""

    trips: tuple[Trip, ...]
    verdict: Verdict

    @property
    def cost(self) -> float:
        return self.verdict.cost


class Incumbent:
    """The best checked plan and the best bound so far. Safe to share among threads."""

    def __init__(self, problem: Problem, on_plan: Callable[[Solution], None] | None = None) -> None:
        self._problem = problem
        self._on_plan = on_plan
        self._mutex = threading.Lock()
        locked = tuple(lock.trip for lock in problem.locks)
        self.best = Solution(locked, check(problem, locked))
        self.lower_bound: float | None = None
        self._settled = False
        self.rejected: list[Violation] = []
        """What was wrong with plans that engines offered. Anything here is a bug."""

    def offer(
        self, trips: Sequence[Trip], pump_jobs: Sequence[PumpJob] = (), *, trusted: bool = True
    ) -> bool:
        """Check a plan and keep it if it is the best yet. An untrusted one may fail quietly."""
        plan, verdict = self._loaded_late(tuple(trips), pump_jobs)
        with self._mutex:
            if not verdict.valid:
                if trusted:
                    log.error("A plan failed the checker: %s", verdict.violations[:3])
                    self.rejected.extend(verdict.violations[:3])
                return False
            if verdict.rank >= self.best.verdict.rank:
                return False
            self.best = Solution(plan, verdict)
            if self._on_plan:
                self._on_plan(self.best)
            return True

    def _loaded_late(
        self, trips: tuple[Trip, ...], pump_jobs: Sequence[PumpJob]
    ) -> tuple[tuple[Trip, ...], Verdict]:
        """Unless the plan is better for loading early, ahead of the traffic."""
        late = tuple(load_late(self._problem, trips))
        plans = [late, trips] if self._problem.traffic and late != trips else [late]
        judged = ((plan, check(self._problem, plan, pump_jobs)) for plan in plans)
        return min(judged, key=lambda each: (not each[1].valid, each[1].rank))

    def raise_bound(self, bound: float) -> None:
        """Record that no plan that an engine may give costs less than `bound`."""
        with self._mutex:
            self.lower_bound = max(bound, self.lower_bound or 0.0)

    def settle(self) -> None:
        """Record that there is no other plan than the one in hand."""
        self._settled = True

    @property
    def proven(self) -> bool:
        """Whether the bound has met the best plan's cost, but for floating-point error."""
        verdict = self.best.verdict
        if self._settled or verdict.shortfall or verdict.overdue:
            return self._settled
        gap = verdict.cost + verdict.surcharge - (self.lower_bound or 0.0)
        return gap <= 1e-5 + 1e-12 * verdict.cost


@dataclass(slots=True)
class Lent:
    """The threads of a run that are at other work for now, and that its search leaves free."""

    threads: int = 0


@dataclass(frozen=True, slots=True)
class Run:
    """An engine is a function of one of these. It gives its results to `incumbent`."""

    problem: Problem
    stop: Stop
    incumbent: Incumbent
    seed: int = 0
    options: Options = field(default_factory=Options)
    start: tuple[Trip, ...] = ()
    """A plan to go on from. It may no longer be valid; if it is, `incumbent` already holds it."""
    start_pump_jobs: tuple[PumpJob, ...] = ()
    lent: Lent = field(default_factory=Lent)

    @property
    def is_over(self) -> bool:
        """Its time is up, a stop was asked for, or its plan is proven. It counts no iterations."""
        return self.stop.remaining <= 0 or self.incumbent.proven

    def phase(self, seconds: float, threads: int | None = None) -> Run:
        """A part of this run for another engine, going on from the best plan so far."""
        best = self.incumbent.best
        has_plan = len(best.trips) > len(self.problem.locks)
        return replace(
            self,
            stop=self.stop.within(seconds),
            options=replace(self.options, threads=threads or self.options.threads),
            start=best.trips if has_plan else self.start,
            start_pump_jobs=best.verdict.pump_jobs if has_plan else self.start_pump_jobs,
        )
