"""Builds a plan load by load, with the loads of different orders interleaved."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from solvers.engines.papers.placing.schedule import Schedule
from solvers.plan import Trip
from solvers.problem import NO_LIMIT
from solvers.run import Run

AS_SOON_AS_DUE = -NO_LIMIT


class Call(NamedTuple):
    """What an engine asks for an order's next load."""

    load_at: int
    pour_at: int = AS_SOON_AS_DUE
    early: int = 0
    """How much sooner to load than the pour needs."""


class Policy(Protocol):
    def call(self, order: int, poured: list[Trip]) -> Call: ...

    def choose(self, load_at: NDArray[np.float64], placed: list[Trip]) -> int:
        """The order to serve next. `load_at` is infinite for those that await nothing."""


class Dispatch:
    """One pass over the day.

    When a load cannot be in time, an order that allows it stays partly served. Any other is taken
    out, by going back to before its first load. Orders left with nothing get a last chance, whole,
    in the room that remains.
    """

    def __init__(self, run: Run, schedule: Schedule, policy: Policy) -> None:
        self._run, self._schedule, self._policy = run, schedule, policy
        self._orders = run.problem.orders
        self._placed: list[Trip] = []
        self._poured: list[list[Trip]] = [[] for _ in self._orders]
        self._missing = [order.volume for order in self._orders]
        self._calls = [policy.call(order, []) for order in range(len(self._orders))]
        self._load_at = np.array([call.load_at for call in self._calls], np.float64)

    def offer_plan(self) -> None:
        while self._load_at.min(initial=np.inf) < np.inf:
            if self._schedule.halted:
                self._offer_finished_orders()
                return
            self._serve(self._policy.choose(self._load_at, self._placed))
        left_out = [order for order, poured in enumerate(self._poured) if not poured]
        self._schedule.add_orders(len(self._placed), np.array(left_out, np.int64))
        self._run.incumbent.offer(self._schedule.trips())

    def _serve(self, order: int) -> None:
        call, kept = self._calls[order], len(self._placed)
        trip = self._schedule.place_load(kept, order, call.pour_at, call.early)
        if trip is None and call.pour_at != AS_SOON_AS_DUE:
            trip = self._schedule.place_load(kept, order, AS_SOON_AS_DUE, 0)
        if trip is None:
            self._give_up(order)
            return
        self._placed.append(trip)
        self._poured[order].append(trip)
        self._missing[order] -= trip.volume
        self._call_next(order)

    def _give_up(self, order: int) -> None:
        reopened = set()
        while self._poured[order] and not self._orders[order].allow_partial:
            trip = self._placed.pop()
            self._poured[trip.order].pop()
            self._missing[trip.order] += trip.volume
            reopened.add(trip.order)
        for other in reopened:
            self._call_next(other)
        self._load_at[order] = np.inf

    def _call_next(self, order: int) -> None:
        if self._missing[order]:
            self._calls[order] = self._policy.call(order, self._poured[order])
        self._load_at[order] = self._calls[order].load_at if self._missing[order] else np.inf

    def _offer_finished_orders(self) -> None:
        """Without the trips between them two others may have no road, so this plan may fail."""
        kept = [
            trip
            for trip in self._placed
            if not self._missing[trip.order] or self._orders[trip.order].allow_partial
        ]
        self._run.incumbent.offer(kept, trusted=False)
