"""How much of an order could be delivered on a day with no other, and at what cost."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from solvers.kernels.timetable.anneal import ADOPT, TRY, advance
from solvers.kernels.timetable.build import Layout
from solvers.kernels.timetable.state import new_search
from solvers.problem import PRESETS, Costs, Problem

MOST_TRIES, FEWEST_TRIES = 400, 4
LOADS_TO_TRY = 40_000
"""All orders share this many placings of a load, so that the answer is quick on any day."""

DOMINANT = 1e5
"""A penalty of this many times the other weights outweighs any way of serving an order."""


def volumes_alone(problem: Problem, effort: float = 1.0) -> list[int]:
    """For each order, the most that a search could pour in one run. The problem has no locks."""
    orders = tuple(replace(order, priority=1000, plant_costs=()) for order in problem.orders)
    trucks = tuple(replace(truck, cost=None) for truck in problem.trucks)
    day = replace(problem, orders=orders, trucks=trucks, safety=0)
    tried = _try_each(day, PRESETS["balanced"], effort)
    return [order.volume - missing for order, (missing, _) in zip(orders, tried, strict=True)]


def costs_alone(problem: Problem, costs: Costs) -> list[float]:
    """For each order, the cost of one good way to serve it whole.

    It is infinite where no way is found.
    """
    least = min(order.priority for order in problem.orders)
    running = costs.truck_wait + costs.travel + max(map(costs.of_truck, problem.trucks))
    running += costs.paid_time + costs.overtime + costs.thin_margin
    running += max((cost for o in problem.orders for _, cost in o.plant_costs), default=0)
    penalty = DOMINANT * (costs.site_wait + running / least)
    tried = _try_each(problem, replace(costs, unserved_volume=penalty, unserved_order=penalty), 1.0)
    return [math.inf if missing else cost for missing, cost in tried]


def _try_each(problem: Problem, costs: Costs, effort: float) -> Iterator[tuple[int, float]]:
    """The least volume that each order lacks, and the cost of its trips if that is none."""
    orders = tuple(
        replace(order, allow_partial=True, promised=False, will_call=False, plus_volume=0)
        for order in problem.orders
    )
    layout = Layout(replace(problem, orders=orders, costs=costs))
    search = new_search(layout, seed=0, thread=0)
    advance(search, ADOPT, 0, layout.slots, 0.0)
    share = effort * LOADS_TO_TRY / max(1, search.day["draws"])
    tries = int(min(MOST_TRIES, max(FEWEST_TRIES, share)))
    for index in range(len(orders)):
        yield advance(search, TRY, index, tries, 0.0), float(search.tally["tried_cost"])
