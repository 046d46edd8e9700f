"""Seeded problems that are small enough to exhaust, each with its optimum."""

import random
from dataclasses import replace
from functools import cache

from solvers.checker import check
from solvers.plan import Lock
from solvers.problem import Heading
from tests.exhaustive.producer_days import RULES, binds, producer_day
from tests.exhaustive.search import optimum
from tests.random_problems import random_problem

STEP = 300


@cache
def tiny_case(seed):
    problem = _tiny_problem(seed)
    return problem, optimum(problem)


@cache
def live_case(seed):
    """A tiny day that is under way, and on which every begun order can still be finished."""
    for attempt in range(1000):
        problem = _under_way(_tiny_problem(1000 * seed + attempt), random.Random(seed))
        if problem and (best := optimum(problem)):
            return problem, best
    raise LookupError(seed)


@cache
def tiny_producer_case(seed):
    """A tiny day with some of a producer's rules. The seeds take turns at which must bind."""
    rule = list(RULES)[seed % len(RULES)]
    for attempt in range(10_000):
        problem = producer_day(10_000 * seed + attempt, rule, STEP)
        if problem and (best := optimum(problem)).trips and binds(rule, problem, best):
            return problem, best
    raise LookupError(seed)


def _tiny_problem(seed):
    problem = random_problem(seed, orders=3, trucks=3, plants=2, loads=2, step=STEP)
    smallest = min(8000, *(truck.capacity for truck in problem.trucks))
    while sum(-(-order.volume // smallest) for order in problem.orders) > 6:
        problem = problem.with_orders(list(range(len(problem.orders) - 1)))
    return problem


def _under_way(problem, draw):
    """The morning's plan may lack the last order. A truck may be late, or have broken down."""
    known = len(problem.orders) - draw.randint(0, 1)
    plan = optimum(problem.with_orders(list(range(known)))).trips
    if not plan:
        return None
    now = draw.choice(plan).load_start + STEP * draw.randint(-3, 4)
    timeline = check(problem, plan).timeline
    held = [d for d in timeline.deliveries if d.trip.load_start < now or draw.random() < 0.15]
    trucks = [
        replace(truck, heading=_heading(tour, now), out_of_service=draw.random() < 0.1)
        for truck, tour in zip(problem.trucks, timeline.by_truck, strict=True)
    ]
    return replace(
        problem,
        trucks=tuple(trucks),
        now=now,
        locks=tuple(_lock(delivery, now, draw) for delivery in held),
        baseline=plan,
        costs=replace(problem.costs, change=draw.choice([0.0, 5.0, 40.0])),
    )


def _heading(tour, now):
    drives = [drive for drive in tour[0].drives_before if drive.start < now] if tour else []
    return Heading(drives[0].destination, drives[0].start, drives[0].end) if drives else None


def _lock(delivery, now, draw):
    times = delivery.load_end, delivery.arrive, delivery.pour_end, delivery.wash_end
    lock = Lock(str(delivery.index), delivery.trip, *times)
    if delivery.trip.load_start >= now or draw.random() < 0.3:
        return lock
    delay = STEP * draw.choice([0, 0, 2])
    return replace(lock, return_to=delivery.return_to, return_at=delivery.return_at + delay)
