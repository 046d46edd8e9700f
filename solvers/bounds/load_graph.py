"""The ways to make up each order that the network allows, as arrays. Times are in seconds.

Every plan has a path in this graph. A load of the plan may be missing from it; such a load is an
*errand*, of which the network keeps only that it takes a truck from one plant to another.

- Full loads are the arcs of `solvers.derived.stages`. A plus volume goes in errands.
- Fitted loads whose pours take a set time count as full, until the order seems whole. The rest are
  errands.
- Fitted loads that pour at a rate have the volume left rounded up to a multiple of a *unit*. Those
  that leave this as it was are errands.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.bounds.load_tables import LoadTables
from solvers.bounds.network import Records, record
from solvers.cost import shortfall_cost
from solvers.derived.stages import Stage
from solvers.derived.windows import allowed_lateness
from solvers.problem import NO_LIMIT, TENTATIVE_WAIT, Order, Problem

STAGE = record("order due last_due latest slack")
"""As in `solvers.derived.stages`."""

LOAD = record("stage kind following gap late pour least_pour volume least_volume", "stop_cost")
"""The next pour is due `gap` after this one. This one ends no sooner than `pour` after the time
that the network gives it, and may begin up to `late` after that time. The `volume` of a path's
loads is no more than the order gets. `stop_cost` is what it costs to end the order here."""

MOST_FITTED_LOADS = 80_000
"""A unit is large enough that the day has about this many arcs, at most."""

MOST_ROUNDING = 1200
"""Seconds. Pours are rounded up to the second, and an order that may gain more by it waits free."""


class LoadGraph(NamedTuple):
    stages: Records
    """By order, each before those that it leads to."""
    loads: Records
    """By stage."""
    wait_costs: list[float]
    """By order, for a second of delay."""
    refunds: list[float]
    """By order, what that may overcharge."""


def is_paced(problem: Problem, index: int) -> bool:
    """Whether the times of the order's pours depend on sizes that the plan may choose."""
    order = problem.orders[index]
    at_rate = order.unload_seconds is None and bool(order.rate)
    return at_rate and problem.is_fitted(index) and not order.withdrawn


def load_graph(tables: LoadTables, seconds: int) -> LoadGraph:
    """A unit pours in about that many seconds."""
    problem, finest = tables.problem, _finest_unit(tables)
    graph: list[tuple[Records, Records]] = []
    wait_costs, refunds, first = [], [], 0
    for index, order in enumerate(problem.orders):
        share = TENTATIVE_WAIT if order.will_call else 1
        wait = 0.0 if order.after is not None else order.priority * share * problem.costs.site_wait
        rounding = 0
        if is_paced(problem, index):
            stages, loads = _paced(tables, index, max(finest, seconds * (order.rate or 0) / 3600))
            rounding = order.volume // max(problem.least_load(index), 1)
            rounding = 1 if order.volume < problem.min_load else rounding
            wait *= rounding <= MOST_ROUNDING and not (order.min_gap or order.spacing)
        else:
            stages, loads = _full(problem, index, tables.by_order[index])
        stages["order"] = index
        loads["stage"] += first
        loads["following"] += np.where(loads["following"] >= 0, first, 0)
        first += len(stages)
        graph.append((stages, loads))
        wait_costs.append(wait / 60)
        refunds.append(wait / 60 * rounding)
    every_stage, every_load = map(np.concatenate, zip(*graph, strict=True))
    return LoadGraph(every_stage, every_load, wait_costs, refunds)


def _stop_cost(problem: Problem, order: Order, missing: int) -> float:
    if missing > 0 and not order.allow_partial:
        return math.inf
    return shortfall_cost(problem.costs, order, missing)


def _full(problem: Problem, index: int, stages: list[Stage]) -> tuple[Records, Records]:
    order, least = problem.orders[index], max(problem.least_load(index), 1)
    fitted = problem.is_fitted(index)
    number: dict[Stage | None, int] = {stage: at for at, stage in enumerate(stages)}
    loads = [
        (
            *(at, kind, number.get(following, -1), order.next_due(0, pour), 0, pour, pour),
            min(least, volume) if fitted and order.allow_partial else volume,
            min(least, volume) if fitted else volume,
            _stop_cost(problem, order, stage.left - volume),
        )
        for at, stage in enumerate(stages)
        for kind, volume, pour, following in stage.loads
    ]
    rows = [(0, stage.due, stage.last_due, stage.latest, stage.slack) for stage in stages]
    return np.array(rows, STAGE), np.array(loads, LOAD)


def _sizes(tables: LoadTables, order: Order) -> dict[int, int]:
    """By kind of truck that the order admits, its full load."""
    models = enumerate(tables.models)
    return {kind: order.load_size(truck, NO_LIMIT) for kind, truck in models if order.admits(truck)}


def _finest_unit(tables: LoadTables) -> float:
    problem = tables.problem
    paced = (order for index, order in enumerate(problem.orders) if is_paced(problem, index))
    area = sum(order.volume * sum(_sizes(tables, order).values()) for order in paced)
    return math.sqrt(area / MOST_FITTED_LOADS)


def _unit(sizes: list[int], least: float) -> int:
    """Near that, and where it can be, a divisor of every size: rounding one up adds capacity."""
    divisor = math.gcd(*sizes) or 1
    if divisor < least:
        return divisor * round(least / divisor)
    return next(
        divisor // n for n in range(int(divisor / max(least, 1)), 0, -1) if divisor % n == 0
    )


def _paced(tables: LoadTables, index: int, least_unit: float) -> tuple[Records, Records]:
    problem, order = tables.problem, tables.problem.orders[index]
    sizes, rate, least = _sizes(tables, order), order.rate or 1, problem.least_load(index)
    unit = _unit([*sizes.values()], least_unit)
    count = -(-order.volume // unit)
    # At each stage the volume poured is from `low` up to `high`. One past the last, it is all.
    low = np.maximum(0, order.volume - unit * np.arange(count, -1, -1))
    high = np.append(low[1:] - 1, order.volume)
    has_errands = least < unit or bool(order.min_gap or order.spacing)
    high[0] = 0 if least >= unit else high[0]
    seconds = low * 3600 // rate
    stages = np.zeros(count, STAGE)
    stages["due"] = stages["last_due"] = order.start + seconds[:-1]
    stages["slack"] = NO_LIMIT if has_errands else allowed_lateness(order, 0) + 1
    stages["latest"] = NO_LIMIT
    stages["latest"][0] = NO_LIMIT if least < unit else order.latest_start

    moves = [(k, n, size) for k, size in sizes.items() for n in range(1, -(-size // unit) + 1)]
    stage = np.repeat(np.arange(count), len(moves))
    kind, units, size = np.tile(np.array(moves, np.int64).reshape(-1, 3), (count, 1)).T
    reached = np.minimum(stage + units, count)
    smallest = np.maximum(low[reached] - high[stage], max(least, 1))
    missing = [order.volume - most for most in high.tolist()]
    loads = np.zeros(len(stage), LOAD)
    loads["stage"], loads["kind"] = stage, kind
    loads["following"] = np.where(reached < count, reached, -1)
    loads["gap"] = loads["pour"] = seconds[reached] - seconds[stage]
    loads["late"] = -(-high[stage] * 3600 // rate) - seconds[stage]
    loads["least_pour"], loads["least_volume"] = smallest * 3600 // rate, smallest
    loads["volume"] = low[reached] - low[stage]
    loads["stop_cost"] = np.array([_stop_cost(problem, order, v) for v in missing])[reached]
    return stages, loads[(stage + units <= count) & (smallest <= size)]
