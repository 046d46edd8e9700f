"""One thread's annealing chain on the sequence kernel."""

from __future__ import annotations

from collections.abc import Sequence

from solvers.kernels.records import copy_state
from solvers.kernels.sequence.anneal import advance
from solvers.kernels.sequence.build import Layout
from solvers.plan import PumpJob, Trip


class SequenceChain:
    start_temperature = 0.04
    end_temperature = 0.007

    def __init__(self, layout: Layout, seed: int, thread: int, start: Sequence[Trip]) -> None:
        self._layout = layout
        self.search = layout.new_search(seed, thread, start)
        if not advance(self.search, 0, 0.0):
            self.search = layout.new_search(seed, thread)
            advance(self.search, 0, 0.0)

    def adapt(self, progress: float) -> None:
        """Its costs are the same throughout a cooling."""

    def advance(self, iterations: int, temperature: float) -> None:
        advance(self.search, iterations, temperature)

    @property
    def cost(self) -> float:
        return float(self.search.tally["lost"])

    @property
    def best_cost(self) -> float:
        return float(self.search.tally["best_lost"])

    def best_plan(self) -> list[Trip]:
        return self._layout.plan(self.search.best_pours)

    def best_pump_jobs(self) -> list[PumpJob]:
        return []

    def join(self, chains: Sequence[SequenceChain]) -> bool:
        """A move here retimes the whole plan, so chains share none."""
        return False

    def leave(self) -> None:
        """It has joined none."""

    def follow(self, leader: SequenceChain) -> None:
        """Go on from the other chain's current plan."""
        copy_state(leader.search, self.search)
