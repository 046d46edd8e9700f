"""Finds out whether a day is short of trucks, and if so searches for the most volume alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from solvers.cost import shortfall_cost
from solvers.derived.loads import day_size
from solvers.engines.search.annealing import Chain
from solvers.engines.search.chains import begun, start_chains
from solvers.kernels.sequence.links import sequences_suffice
from solvers.kernels.timetable.alone import volumes_alone
from solvers.kernels.timetable.build_packing import PackingLayout
from solvers.kernels.timetable.packing import PackingChain
from solvers.problem import PRESETS, Problem
from solvers.run import Run

LEAST_MARGIN = 5
"""Volume comes first where a load is worth at least so many times what it costs to deliver."""

EFFORT_ALONE = 0.1
"""For the test of whether an order could be served on a day with no other."""

SMALL_SHORTAGE = 0.03
"""Where less than this share of the day's worth is out, packing goes on from the plan in hand."""

SHARE, SHARE_IF_RUNNING_IS_FREE = 0.7, 0.95
"""Of the time left, the most that packing takes; and where all running costs less than a load."""


def firm_lacks(run: Run) -> dict[int, int]:
    """By order, the firm volume that the best plan lacks."""
    by_order = run.incumbent.best.verdict.timeline.by_order
    lacks = {
        index: order.volume - sum(pour.trip.volume for pour in by_order[index])
        for index, order in enumerate(run.problem.orders)
        if not (order.withdrawn or order.will_call)
    }
    return {index: volume for index, volume in lacks.items() if volume > 0}


class Shortage:
    """What the best plan of a run leaves out. It is true if packing may serve more."""

    def __init__(self, run: Run) -> None:
        problem, lacks = run.problem, firm_lacks(run)
        self._run, self._lost = run, _worth(problem, lacks)
        self._total = _worth(problem, {i: order.volume for i, order in enumerate(problem.orders)})
        self._load_worth = self._total / max(1, day_size(problem))
        self._running = run.incumbent.best.cost - self._lost - _worth(problem, _will_calls(run))
        self.unavoidable = self._lost
        """The worth of what could not be served even on a day with no other order."""
        trips = len(run.incumbent.best.trips)
        if lacks and LEAST_MARGIN * self._running <= self._load_worth * trips:
            self.unavoidable = _worth(problem, _lacks_alone(problem, lacks))

    def __bool__(self) -> bool:
        return self._lost > self.unavoidable + 1e-6

    @property
    def share(self) -> float:
        return SHARE_IF_RUNNING_IS_FREE if self._running < self._load_worth else SHARE

    def chains(self) -> Sequence[Chain]:
        """Their best cost is the worth of the firm volume that they leave out."""
        run = replace(self._run.phase(self._run.stop.remaining), problem=_for_volume(self._run))
        if sequences_suffice(run.problem):
            return start_chains(run)
        if self._lost - self.unavoidable > SMALL_SHORTAGE * self._total:
            run = replace(run, start=(), start_pump_jobs=())
        layout = PackingLayout(run.problem)
        return begun(run, [PackingChain(layout, run.seed, n) for n in range(run.options.threads)])


def _worth(problem: Problem, volumes: dict[int, int]) -> float:
    orders = ((problem.orders[index], volume) for index, volume in volumes.items())
    return sum(shortfall_cost(problem.costs, o, v) for o, v in orders if not o.withdrawn)


def _will_calls(run: Run) -> dict[int, int]:
    """Those that the best plan leaves out."""
    pours, orders = run.incumbent.best.verdict.timeline.by_order, run.problem.orders
    return {i: order.volume for i, order in enumerate(orders) if order.will_call and not pours[i]}


def _lacks_alone(problem: Problem, lacks: dict[int, int]) -> dict[int, int]:
    """Of those orders, what each would lack with the fleet to itself."""
    found = dict.fromkeys(lacks, 0)
    served = volumes_alone(problem.with_orders([*lacks]), EFFORT_ALONE)
    for index, volume in zip(lacks, served, strict=True):
        order = problem.orders[index]
        if volume < order.volume:
            found[index] = min(lacks[index], order.volume - volume * order.allow_partial)
    for pour in problem.joined_pours:
        for leader, follower in pairwise(pour):
            if found.get(leader) and follower in lacks:
                found[follower] = lacks[follower]
    return found


def _for_volume(run: Run) -> Problem:
    """The day with only its firm volume, and no cost but that of leaving it out."""
    problem, costs = run.problem, run.problem.costs
    orders = (
        replace(
            order,
            withdrawn=order.withdrawn or (order.will_call and index not in problem.committed),
            plus_volume=0,
            plant_costs=(),
        )
        for index, order in enumerate(problem.orders)
    )
    return replace(
        problem,
        orders=tuple(orders),
        trucks=tuple(replace(truck, cost=None) for truck in problem.trucks),
        costs=replace(
            PRESETS["max_volume"],
            unserved_volume=costs.unserved_volume,
            unserved_order=costs.unserved_order,
        ),
        safety=0,
    )
