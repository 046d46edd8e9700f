"""Simulated annealing with a chain on each thread: the cooling schedule, and handing on plans."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import cycle
from typing import Protocol, Self

from solvers.derived.loads import day_size
from solvers.plan import PumpJob, Trip
from solvers.run import Run

SEGMENTS = 8
"""A cooling has this many segments. After each, all chains go on from the one that leads."""

COOLING = 1.6
"""The temperature falls as this power of the share of the run that is left."""

CHUNK_SECONDS = 0.01
"""How long a kernel runs at one temperature, before the clock and the stop rule are read."""

CHUNK_ITERATIONS = 200
"""A chunk under an iteration limit, where the clock must play no part."""

LOADS_IN_A_SECOND, SHORTEST_COOLING = 45, 0.2
"""A day of this many loads is cooled well in a second. The time grows with the square."""

LONG_COOLING, OPENING_SHARE = 3.0, 0.03
"""A long cooling has little to show for a while, so a short one goes before it."""

TEMPERATURE_FACTORS = (1.0, 3.0, 0.5, 1.5, 6.0)
"""Factors on the start temperature of each cooling, so that no one choice suits all days."""

REPORTING_SHARE = 0.03
"""The most of one thread's time that is spent checking and reporting plans."""


class Chain(Protocol):
    start_temperature: float
    end_temperature: float

    @property
    def cost(self) -> float: ...
    @property
    def best_cost(self) -> float: ...
    def adapt(self, progress: float) -> None: ...
    def advance(self, iterations: int, temperature: float) -> None: ...
    def best_plan(self) -> list[Trip]: ...
    def best_pump_jobs(self) -> list[PumpJob]: ...
    def follow(self, leader: Self) -> None: ...
    def join(self, chains: Sequence[Self]) -> bool: ...
    def leave(self) -> None: ...


class Annealing:
    def __init__(
        self, run: Run, chains: Sequence[Chain], goal: float = -math.inf, reported: float = math.inf
    ) -> None:
        """It ends early once a chain's best cost is down to `goal`.

        `reported` is the cost of a plan of theirs that the run has been offered already.
        """
        self._run, self._chains, self._goal = run, chains, goal
        self._at_goal = False
        self._lent = 0
        self._are_alike = False
        """Whether the chains hold one plan, and so can share their moves."""
        self.iterations = [0] * len(chains)
        self._chunks = [20] * len(chains)
        self._reported = reported
        self._next_report = 0.0
        self._began = self._length = 0.0
        self._factor = 1.0

    def cool(self, opened: bool = False) -> None:
        """Anneal until the run stops. `opened` says that a short cooling has gone before."""
        self._report(self._chains[0])
        self._meet(self._chains)
        with ThreadPoolExecutor(len(self._chains), thread_name_prefix="search") as pool:
            for length, factor in self._coolings(opened):
                if self._over(min(self.iterations)):
                    break
                self._began, self._length, self._factor = self._run.stop.elapsed, length, factor
                for segment in range(1, SEGMENTS + 1):
                    self._run_segment(pool, segment / SEGMENTS)
        self._report(min(self._chains, key=lambda chain: chain.best_cost))

    def _coolings(self, opened: bool) -> Iterator[tuple[float, float]]:
        """Each one's seconds and temperature factor. A small day gains more from several."""
        stop = self._run.stop
        enough = max(SHORTEST_COOLING, (day_size(self._run.problem) / LOADS_IN_A_SECOND) ** 2)
        if (length := min(enough, stop.remaining)) > LONG_COOLING and not opened:
            yield OPENING_SHARE * length, 1.0
        for factor in cycle(TEMPERATURE_FACTORS):
            left = stop.remaining
            yield enough if math.isinf(left) else left / max(1, left // enough), factor

    def _run_segment(self, pool: ThreadPoolExecutor, until: float) -> None:
        """It is run in parts if the number of threads that are lent to other work changes."""
        while self._progress(0) < until and not self._over(self.iterations[0]):
            self._lent = self._run.lent.threads
            working = self._chains[: max(1, len(self._chains) - self._lent)]
            # Which of two moves comes first goes by the clock, which a counted run must not heed.
            timed = self._run.stop.iterations is None
            shared = self._are_alike and timed and working[0].join(working)
            parts = [pool.submit(self._anneal, thread, until) for thread in range(len(working))]
            try:
                wait(parts)
            except BaseException:
                self._run.stop.request()
                raise
            for part in parts:
                part.result()
            for chain in working if shared else ():
                chain.leave()
            # Chains that shared their moves end on one plan, so the best among them may lead.
            self._meet([min(working, key=lambda chain: chain.best_cost)] if shared else working)

    def _meet(self, working: Sequence[Chain]) -> None:
        """All chains go on from the best of those."""
        holder = min(self._chains, key=lambda chain: chain.best_cost)
        self._report_if_due(holder, at_barrier=True)
        leader = min(working, key=lambda chain: chain.cost)
        self._at_goal, self._are_alike = holder.best_cost <= self._goal, True
        for chain in self._chains:
            # A chain that alone holds the best plan keeps it, and its own course.
            if chain is holder and leader.best_cost > holder.best_cost:
                self._are_alike = False
            elif chain is not leader:
                chain.follow(leader)

    def _over(self, iterations: int) -> bool:
        return self._at_goal or self._run.stop.reached(iterations) or self._run.incumbent.proven

    def _progress(self, thread: int) -> float:
        stop = self._run.stop
        if stop.iterations is not None:
            return self.iterations[thread] / max(1, stop.iterations)
        return (stop.elapsed - self._began) / max(self._length, 1e-9)

    def _anneal(self, thread: int, until: float) -> None:
        chain, limit = self._chains[thread], self._run.stop.iterations
        while (progress := self._progress(thread)) < until:
            if chain.best_cost <= self._goal:
                # Under an iteration limit, the clock must not decide where the other threads stop.
                self._at_goal |= limit is None
                return
            if self._over(self.iterations[thread]) or self._run.lent.threads != self._lent:
                return
            count = self._chunks[thread]
            if limit is not None:
                count = min(CHUNK_ITERATIONS, 1 + limit // 64, limit - self.iterations[thread])
            began = time.monotonic()
            temperature = (
                chain.end_temperature
                + chain.start_temperature * self._factor * (1 - progress) ** COOLING
            )
            chain.adapt(progress)
            chain.advance(count, temperature)
            pace = min(CHUNK_SECONDS, self._length / 100) / max(time.monotonic() - began, 1e-6)
            self._chunks[thread] = max(1, int(count * min(pace, 2.0)))
            self.iterations[thread] += count
            if thread == 0:
                self._report_if_due(chain, at_barrier=False)

    def _report_if_due(self, chain: Chain, at_barrier: bool) -> None:
        """Under an iteration limit, which plans are reported must not depend on the clock."""
        counted = self._run.stop.iterations is not None
        if at_barrier if counted else time.monotonic() >= self._next_report:
            self._report(chain)

    def _report(self, chain: Chain) -> None:
        if chain.best_cost < self._reported:
            began = time.monotonic()
            self._reported = chain.best_cost
            self._run.incumbent.offer(chain.best_plan(), chain.best_pump_jobs())
            self._next_report = began + (time.monotonic() - began) / REPORTING_SHARE
