"""Tiny days with a producer's rules, and whether a rule makes a difference to one."""

import math
import random
from dataclasses import replace
from itertools import product

from solvers.checker import check
from solvers.plan import PumpJob
from solvers.problem import NO_LIMIT
from tests.exhaustive.search import GRID, optimum
from tests.random_problems import PRODUCER_RULES, random_problem, with_producer_rules

MOST_LOADS_AND_TRUCKS = 7


def _without(part, **fields):
    def change(problem):
        items = (replace(item, **fields) for item in getattr(problem, part))
        return replace(problem, **{part: tuple(items)})

    return change


def _without_work_rule(**fields):
    def change(problem):
        trucks = (
            replace(truck, work_rules=truck.work_rules and replace(truck.work_rules, **fields))
            for truck in problem.trucks
        )
        return replace(problem, trucks=tuple(trucks))

    return change


def _unweighted(**weights):
    return lambda problem: replace(problem, costs=replace(problem.costs, **weights))


RULES = {
    "pay": ("work_rules", _unweighted(paid_time=0.0)),
    "guarantee": ("work_rules", _without_work_rule(guarantee=0)),
    "checks and washout": ("work_rules", _without_work_rule(start_seconds=0, end_seconds=0)),
    "overtime": ("work_rules", _unweighted(overtime=0.0)),
    "longest shift": ("work_rules", _without_work_rule(max_shift=NO_LIMIT)),
    "breaks": ("work_rules", _without_work_rule(break_seconds=0, break_after=NO_LIMIT)),
    "truck cost": ("truck_costs", _without("trucks", cost=None)),
    "fitted loads": ("fitted_loads", lambda problem: replace(problem, fitted=False, min_load=0)),
    "min_load": ("fitted_loads", lambda problem: replace(problem, min_load=0)),
    "safety": ("safety_margin", lambda problem: replace(problem, safety=0)),
    "prepare": ("prepare_time", _without("plants", prepare_seconds=0)),
    "plant costs": ("plant_costs", _without("orders", plant_costs=())),
    "pumps": ("pumps", _without("orders", pump_reach=0, pump=None)),
    "after": ("joined_pours", _without("orders", after=None)),
    "will-calls": ("tentative_loads", _without("orders", will_call=False)),
    "plus volume": ("tentative_loads", _without("orders", plus_volume=0)),
    "held orders": ("withdrawn_orders", _without("orders", withdrawn=False)),
}
"""By rule, the feature that brings it, and what takes it out of a day."""


def producer_day(seed, rule, step):
    """A day with that rule's feature and some others, or None if it is too large."""
    draw = random.Random(seed)
    features = [name for name in PRODUCER_RULES if draw.random() < 0.35 or name == RULES[rule][0]]
    plain = random_problem(seed, orders=3, trucks=3, plants=2, loads=2, step=step)
    problem = _tightened(with_producer_rules(plain, seed, step, features))
    smallest = GRID if problem.fitted else min(8000, *(truck.capacity for truck in problem.trucks))
    volumes = [volume for order in problem.orders for volume in (order.volume, order.plus_volume)]
    loads = sum(-(-volume // smallest) for volume in volumes)
    return problem if loads + len(problem.trucks) <= MOST_LOADS_AND_TRUCKS else None


def _tightened(problem):
    """The limits and prices that are drawn suit longer days, and would seldom tell on these."""

    def shorter(truck):
        if not (work := truck.work_rules):
            return truck
        limits = {name: getattr(work, name) for name in ("overtime_after", "max_shift")}
        lower = {name: limit - 45 * 60 for name, limit in limits.items() if limit < NO_LIMIT}
        return replace(truck, work_rules=replace(work, **lower))

    trucks = tuple(map(shorter, problem.trucks))
    costs = replace(problem.costs, overtime=10 * problem.costs.overtime)
    return replace(problem, trucks=trucks, costs=costs, safety=2 * problem.safety)


def binds(rule, problem, best):
    """Whether the plan that is best without the rule is ruled out by it, or no longer the best."""
    other = optimum(RULES[rule][1](problem))
    if _is_close(other.score, best.score):
        return False
    pumped = sorted({trip.order for trip in other.trips} & problem.pumped.keys())
    verdicts = (
        check(problem, other.trips, list(map(PumpJob, pumps, pumped)))
        for pumps in product(range(len(problem.pumps)), repeat=len(pumped))
    )
    return not any(v.valid and _is_close(v.rank[2], best.score) for v in verdicts)


def _is_close(score, other):
    return math.isclose(score, other, rel_tol=1e-14, abs_tol=1e-4)
