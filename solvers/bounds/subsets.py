"""The bound of Kinable, Wauters and Vanden Berghe (2014) from sets of orders that clash.

Of a set that cannot all be served, at least one order is left, so the cheapest way to leave one of
each is a bound. All clashes of up to three orders are found, as in the paper. Larger ones are then
looked for among the orders that this cheapest way would keep.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from ortools.sat.python import cp_model

from solvers.bounds.expansion import Expansion, penalty
from solvers.bounds.fitting import Fitter
from solvers.bounds.rounding import cost_step, round_up
from solvers.bounds.stages import Stage
from solvers.run import Run
from solvers.stop import Stop

MOST_ORDERS = 150
FIRST_TRIES = 200_000

Orders = frozenset[int]


def _last_pour_end(stage: Stage) -> int:
    return stage.due + stage.most_delay + max((load.pour for load in stage.loads), default=0)


class Clashes:
    """What has been learnt of one problem. Orders that may be served in part are left out."""

    def __init__(self, run: Run, expansion: Expansion) -> None:
        self.found: list[Orders] = []
        self.bound = 0.0
        self._run, self._fitter = run, Fitter(expansion)
        self._tries = FIRST_TRIES
        self._tried: dict[Orders, tuple[bool | None, int]] = {}
        orders = run.problem.orders
        self._penalties = {
            index: penalty(run.problem, orders[index], orders[index].volume)
            for index in sorted(range(len(orders)), key=lambda index: orders[index].start)
            if not orders[index].allow_partial
        }
        self._ends = [
            min(order.finish_by, max(_last_pour_end(stage) for stage in stages))
            for order, stages in zip(orders, expansion.by_order, strict=True)
        ]
        self._small = self._sets_of_up_to_three()

    def raise_bound(self, turn: Stop) -> bool:
        """Look for clashes until the turn ends. False if no more can help."""
        self._find_small(turn)
        kept = self._keep_most()
        while turn.remaining and not self._run.incumbent.proven:
            if not kept:
                return False
            if self._fits(kept, turn):
                self._offer(kept)
                return False
            if found := self._find_among(kept, turn):
                self.found += found
                kept = self._keep_most()
            elif turn.remaining:
                self._tries *= 3
        return True

    def _offer(self, kept: list[int]) -> None:
        """If the way that they fit keeps the other rules too, no plan leaves less unserved."""
        if self._fitter.fits(kept, self._tries, self._run.stop):
            self._run.incumbent.offer(self._fitter.trips(), trusted=False)

    def _find_small(self, turn: Stop) -> None:
        for orders in self._small:
            if self._clash(orders, self._run.stop):
                self.found.append(frozenset(orders))
            if not turn.remaining:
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
        turnaround = self._fitter.turnaround.tolist()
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
            outcome = self._fitter.fits(orders, self._tries, stop)
            self._tried[key] = outcome, self._tries if stop.remaining else tries
        return outcome

    def _clash(self, orders: Sequence[int], stop: Stop) -> bool:
        return self._fits(orders, stop) is False

    def _find_among(self, kept: list[int], stop: Stop) -> set[Orders]:
        """The clashes within the shortest runs of neighbours in time that have any."""
        for size in range(1, len(kept) + 1):
            runs = (kept[first : first + size] for first in range(len(kept) - size + 1))
            if found := {self._shrink(run, stop) for run in runs if self._clash(run, stop)}:
                return found
        return set()

    def _shrink(self, orders: list[int], stop: Stop) -> Orders:
        for order in sorted(orders, key=self._penalties.__getitem__):
            rest = [other for other in orders if other != order]
            if rest and self._clash(rest, stop):
                orders = rest
        return frozenset(orders)

    def _keep_most(self) -> list[int]:
        """The orders, by start, that the cheapest way to break every clash keeps."""
        model = cp_model.CpModel()
        left = {order: model.new_bool_var("") for order in self._penalties}
        for clash in self.found:
            model.add_bool_or([left[order] for order in clash])
        step = cost_step(self._run.problem)
        unit = max(step, sum(self._penalties.values()) / 1e9) or 1.0
        # Rounded down, but for floating-point error, so that the bound stays a bound.
        model.minimize(sum(int(p / unit + 1e-9) * left[o] for o, p in self._penalties.items()))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = min(0.3, self._run.stop.remaining)
        solver.parameters.cp_model_presolve = False
        solver.parameters.linearization_level = 2
        solver.parameters.catch_sigint_signal = False
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return []
        self.bound = round_up(solver.best_objective_bound * unit, step)
        self._run.incumbent.raise_bound(self.bound)
        return [order for order in self._penalties if not solver.value(left[order])]
