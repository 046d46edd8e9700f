"""One thread's annealing chain on the timetable kernel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.kernels.records import WIDE, copy_state, row, table
from solvers.kernels.timetable.anneal import ADOPT, ANNEAL, SERVE, advance
from solvers.kernels.timetable.build import Layout
from solvers.kernels.timetable.sharing import FIRST_READER, LOG_LENGTH, STRIDE
from solvers.kernels.timetable.state import new_search, pump_jobs_in, trips_in
from solvers.kernels.timetable.tables import CHANGE, READER
from solvers.plan import PumpJob, Trip
from solvers.stop import Stop

ORDERS_AT_A_TIME = 32

FEWEST_LOADS_TO_SHARE = 200
"""On a smaller day moves meet too often, and chains gain more by going their own ways."""


class TimetableChain:
    start_temperature = 2.4
    end_temperature = 0.02

    def __init__(self, layout: Layout, seed: int, thread: int) -> None:
        self._layout, self._seed, self._thread = layout, seed, thread
        self.search = new_search(layout, seed, thread)

    def begin(self, start: Sequence[Trip], pump_jobs: Sequence[PumpJob], stop: Stop) -> None:
        """Take in the salvaged trips and serve the other orders, for as long as there is time."""
        self.search = new_search(self._layout, self._seed, self._thread, start, pump_jobs)
        advance(self.search, ADOPT, 0, self._layout.slots, 0.0)
        orders = self._layout.orders
        steps = len(orders) * (2 if orders["plus"].any() else 1)
        for first in range(0, steps, ORDERS_AT_A_TIME):
            unfinished = advance(
                self.search, SERVE, first, min(steps, first + ORDERS_AT_A_TIME), 0.0
            )
            if unfinished and start:
                self.begin((), (), stop)
                return
            if not start and stop.remaining <= 0 and stop.elapsed > stop.seconds + 0.3:
                return

    def adapt(self, progress: float) -> None:
        """Its costs are the same throughout a cooling."""

    def advance(self, iterations: int, temperature: float) -> None:
        advance(self.search, ANNEAL, 0, iterations, temperature)

    @property
    def cost(self) -> float:
        return float(self.search.tally["cost"])

    @property
    def best_cost(self) -> float:
        return float(self.search.tally["best_cost"])

    def best_plan(self) -> list[Trip]:
        search = self.search
        trips = search.best_trips[: search.day["order_slots"]]
        ends = (search.orders["first_slot"] + search.best_loads)[trips["order"]]
        planned = trips_in(trips[np.arange(len(trips)) < ends])
        return [*(lock.trip for lock in self._layout.problem.locks), *planned]

    def best_pump_jobs(self) -> list[PumpJob]:
        return pump_jobs_in(self.search)

    def join(self, chains: Sequence[TimetableChain]) -> bool:
        """Have these chains, which hold one plan, share their moves. False where they cannot.

        This one is among them, and all are at rest.
        """
        day = self._layout.day
        if len(chains) < 2 or day["draws"] < FEWEST_LOADS_TO_SHARE or day["stops"] > 0:
            return False
        log = self.search.log if len(self.search.log) else table(CHANGE, LOG_LENGTH)
        marks = np.zeros(FIRST_READER + STRIDE * len(chains), WIDE)
        for thread, chain in enumerate(chains):
            reader = row(READER, thread=thread, threads=len(chains))
            chain.search = chain.search._replace(log=log, marks=marks, reader=reader)
        return True

    def leave(self) -> None:
        """Take in the last moves of the others, which are at rest, and work alone from here on."""
        self.advance(0, 0.0)
        self.search.reader["threads"] = 0

    def follow(self, leader: TimetableChain) -> None:
        """Go on from the other chain's current plan."""
        copy_state(leader.search, self.search, "log", "marks", "reader")
