"""The bound of Kinable, Wauters and Vanden Berghe (2014) from conflicts among orders.

A *conflict* is a set of orders that cannot all be served. A plan leaves out an order of each, so
the cheapest hitting set of the conflicts is a bound. All conflicts of up to three orders are found,
as in the paper. Larger ones are then looked for among the orders outside that hitting set.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from ortools.sat.python import cp_model

from solvers.bounds.feasibility import FeasibilityTest
from solvers.bounds.load_tables import LoadTables
from solvers.bounds.rounding import cost_step, round_up
from solvers.cost import shortfall_cost
from solvers.derived.stages import Stage
from solvers.features import Takes
from solvers.run import Run
from solvers.stop import Stop

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now change_cost",
    relaxes=True,
)
"""It needs the load tables too, so it gets no day that those decline.

It relaxes: a conflict stays one under a further rule, and only the cost of unserved orders is
counted. That some orders do fit is never relied on: it ends the search, and their schedule goes to
the checker as an untrusted plan.
"""

MOST_ORDERS = 150
"""The sets of three grow with the cube of the orders, and beyond this would take all the time."""

FIRST_TRIES, TRIES_GROWTH = 200_000, 3
"""For one test: few, so that easy conflicts come first, and more after a round that finds none."""

HITTING_SET_SECONDS = 0.3
"""It is solved after every round, and the bound of an unfinished solve is valid too."""

MOST_UNITS = 1e9
"""Penalties are scaled to whole numbers of at most this sum, which a double holds exactly."""

Orders = frozenset[int]


def _last_pour_end(stage: Stage) -> int:
    return stage.latest + max((load.pour for load in stage.loads), default=0)


class Conflicts:
    """What has been learnt of one problem. Orders that may be served in part are left out."""

    def __init__(self, run: Run, tables: LoadTables) -> None:
        self.found: list[Orders] = []
        self.bound = 0.0
        self._run, self._test = run, FeasibilityTest(tables)
        self._tries = FIRST_TRIES
        self._tried: dict[Orders, tuple[bool | None, int]] = {}
        orders = run.problem.orders
        self._penalties = {
            index: shortfall_cost(run.problem.costs, orders[index], orders[index].volume)
            for index in sorted(range(len(orders)), key=lambda index: orders[index].start)
            if not orders[index].allow_partial
        }
        self._ends = [
            min(order.finish_by, max(_last_pour_end(stage) for stage in stages))
            for order, stages in zip(orders, tables.by_order, strict=True)
        ]
        self._small = self._sets_of_up_to_three()

    def raise_bound(self, time_slice: Stop) -> bool:
        """Look for conflicts until the time slice ends. False if no more can help."""
        if TAKES.declined(self._run.problem):
            return False
        self._find_small(time_slice)
        kept = self._solve_hitting_set()
        while time_slice.remaining and not self._run.incumbent.proven:
            if not kept:
                return False
            if self._fits(kept, time_slice):
                self._offer(kept)
                return False
            if found := self._find_among(kept, time_slice):
                self.found += found
                kept = self._solve_hitting_set()
            elif time_slice.remaining:
                self._tries *= TRIES_GROWTH
        return True

    def _offer(self, kept: list[int]) -> None:
        """If the way that they fit keeps the other rules too, no plan leaves less unserved."""
        if self._test.fits(kept, self._tries, self._run.stop):
            self._run.incumbent.offer(self._test.trips(), trusted=False)

    def _find_small(self, time_slice: Stop) -> None:
        for orders in self._small:
            if self._is_conflict(orders, self._run.stop):
                self.found.append(frozenset(orders))
            if not time_slice.remaining:
                return

    def _sets_of_up_to_three(self) -> Iterator[tuple[int, ...]]:
        for size in (1, 2, 3):
            known = set(self.found)
            for orders in self._chains(size):
                parts = (part for fewer in (1, 2) for part in combinations(orders, fewer))
                if known.isdisjoint(map(frozenset, parts)):
                    yield orders

    def _chains(self, size: int) -> Iterator[tuple[int, ...]]:
        """Sets of that size, by start, in which each order may be held up by an earlier one."""
        orders, ranked = self._run.problem.orders, list(self._penalties)
        if size == 1:
            yield from ((order,) for order in ranked)
            return
        turnaround = self._test.turnaround.tolist()
        for chain in self._chains(size - 1):
            for order in ranked[ranked.index(chain[-1]) + 1 :]:
                if any(
                    self._ends[at] + turnaround[at][order] > orders[order].start for at in chain
                ):
                    yield (*chain, order)

    def _fits(self, orders: Sequence[int], stop: Stop) -> bool | None:
        key = frozenset(orders)
        outcome, tries = self._tried.get(key, (None, 0))
        if outcome is None and tries < self._tries:
            outcome = self._test.fits(orders, self._tries, stop)
            self._tried[key] = outcome, self._tries if stop.remaining else tries
        return outcome

    def _is_conflict(self, orders: Sequence[int], stop: Stop) -> bool:
        return self._fits(orders, stop) is False

    def _find_among(self, kept: list[int], stop: Stop) -> set[Orders]:
        """The conflicts within the shortest runs of neighbours in time that have any."""
        for size in range(1, len(kept) + 1):
            runs = (kept[first : first + size] for first in range(len(kept) - size + 1))
            if found := {self._shrink(run, stop) for run in runs if self._is_conflict(run, stop)}:
                return found
        return set()

    def _shrink(self, orders: list[int], stop: Stop) -> Orders:
        """A deletion filter: drop each order, cheapest first, if the rest still conflict."""
        for order in sorted(orders, key=self._penalties.__getitem__):
            rest = [other for other in orders if other != order]
            if rest and self._is_conflict(rest, stop):
                orders = rest
        return frozenset(orders)

    def _solve_hitting_set(self) -> list[int]:
        """Raises the bound, and gives the orders outside the cheapest hitting set, by start."""
        model = cp_model.CpModel()
        left = {order: model.new_bool_var("") for order in self._penalties}
        for conflict in self.found:
            model.add_bool_or([left[order] for order in conflict])
        step = cost_step(self._run.problem)
        unit = max(step, sum(self._penalties.values()) / MOST_UNITS) or 1.0
        # Rounded down, but for floating-point error, so that the bound stays a bound.
        model.minimize(sum(int(p / unit + 1e-9) * left[o] for o, p in self._penalties.items()))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = min(HITTING_SET_SECONDS, self._run.stop.remaining)
        solver.parameters.cp_model_presolve = False
        solver.parameters.linearization_level = 2
        solver.parameters.catch_sigint_signal = False
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return []
        self.bound = round_up(solver.best_objective_bound * unit, step)
        self._run.incumbent.raise_bound(self.bound)
        return [order for order in self._penalties if not solver.value(left[order])]
