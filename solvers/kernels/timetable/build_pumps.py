"""Lays out the pumps, and a stop for each pumped pour and each heading."""

from __future__ import annotations

import numpy as np

from solvers.derived.loads import fewest_loads, largest_load
from solvers.derived.pump_drives import pump_drives
from solvers.kernels.records import NONE, WHOLE, Table, table
from solvers.kernels.timetable import tables
from solvers.problem import NO_LIMIT, Problem
from solvers.pump_tours import held_pumps, suiting_pumps, suits


class PumpLayout:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._held = problem, held_pumps(problem)
        begun = {problem.pumped.get(order) for order in problem.begun}
        self.can_be_pumped = np.ones(len(problem.orders), np.bool_)
        """By order. So is one that needs no pump, or has begun."""
        suited = {
            first: self._suited(first, first in begun)
            for first in sorted(set(problem.pumped.values()))
        }
        firsts = [first for first, counts in suited.items() if first in self._held or counts.any()]
        headings = [(i, pump.heading) for i, pump in enumerate(problem.pumps) if pump.heading]
        self._homes = sorted({pump.start for pump in problem.pumps if pump.start is not None})
        sites = sorted({*firsts, *(heading.order for _, heading in headings)})
        row_of = {order: row for row, order in enumerate(sites, start=len(self._homes))}

        self.drives = pump_drives(problem, self._homes, sites).astype(WHOLE)
        self.suited = np.zeros((len(firsts) + len(headings), len(problem.pumps)), WHOLE)
        self.stops = table(tables.STOP, len(self.suited), order=NONE, pump=NONE, held=True)
        self.stop_of = np.full(len(problem.orders), NONE)
        for index, first in enumerate(firsts):
            stop, pour = self.stops[index], problem.pour_from(first)
            stop["order"], stop["site"] = first, row_of[first]
            stop["pump"], stop["held"] = self._held.get(first, NONE), first in self._held
            stop["length"] = min(sum(map(self._length, pour)), NO_LIMIT // 2)
            self.stop_of[pour], self.suited[index] = index, suited[first]
        for stop, (pump, heading) in zip(self.stops[len(firsts) :], headings, strict=True):
            stop["pump"], stop["site"] = pump, row_of[heading.order]
            stop["arrive"] = stop["leave"] = heading.arrives

    def lay_pumps(self, windows: dict[str, list[int]]) -> Table:
        pumps, same = self._problem.pumps, "setup wash available_from available_until"
        return table(
            tables.PUMP,
            len(pumps),
            **{name: [getattr(pump, name) for pump in pumps] for name in same.split()},
            home=[NONE if pump.start is None else self._homes.index(pump.start) for pump in pumps],
            **windows,
        )

    def _suited(self, first: int, has_begun: bool) -> Table:
        """By pump, how many of the pour's orders it suits. Notes those that none does."""
        problem, pour = self._problem, self._problem.pour_from(first)
        counts = np.zeros(len(problem.pumps), WHOLE)
        if has_begun:
            held = self._held.get(first)
            for index in pour:
                fits = held is not None and suits(problem.orders[index], held, problem.pumps[held])
                self.can_be_pumped[index] = fits or index in problem.begun
            return counts
        for index, left in zip(pour, suiting_pumps(problem, first), strict=True):
            counts[left] += 1
            self.can_be_pumped[index] = bool(left)
        return counts

    def _length(self, index: int) -> int:
        problem, order = self._problem, self._problem.orders[index]
        load, loads = largest_load(problem, index), fewest_loads(problem)[index]
        if load is None or loads == 0:
            return 0
        last = order.pour_time(order.volume - (loads - 1) * load.volume, problem.trucks[0])
        return (loads - 1) * order.next_due(0, load.pour_seconds) + min(last, load.pour_seconds)
