"""Keeps what can be kept of a plan that was made for a slightly different day."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from solvers.checker import check
from solvers.derived.loads import outstanding
from solvers.features import Takes
from solvers.plan import Trip
from solvers.problem import Problem

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders"
)
"""It assumes that a broken rule is laid to a trip, and is mended by dropping that trip."""

ROUNDS = 20
"""Dropping trips can break the tours that they were in, so the plan is checked again."""


def salvage(problem: Problem, plan: Sequence[Trip]) -> list[Trip]:
    """The unlocked trips that still hold. Each order keeps a first part, perhaps too little."""
    if TAKES.declined(problem):
        return []
    locked = [lock.trip for lock in problem.locks]
    loaded = {(trip.order, trip.truck, trip.load_start) for trip in locked}
    kept = _full_loads(
        problem,
        [
            trip
            for trip in sorted(plan, key=lambda trip: trip.pour_start)
            if trip.load_start >= problem.now
            and (trip.order, trip.truck, trip.load_start) not in loaded
        ],
    )
    for _ in range(ROUNDS):
        cut_from: dict[int, int] = {}
        for violation in check(problem, [*kept, *locked]).violations:
            if violation.code != "incomplete_order" and violation.trip is not None:
                order = kept[violation.trip].order
                cut_from[order] = min(violation.trip, cut_from.get(order, len(kept)))
        if not cut_from:
            return kept
        kept = [t for index, t in enumerate(kept) if index < cut_from.get(t.order, len(kept))]
    return []


def whole_orders(problem: Problem, trips: list[Trip]) -> list[Trip]:
    delivered: Counter[int] = Counter()
    for trip in trips:
        delivered[trip.order] += trip.volume
    return [trip for trip in trips if delivered[trip.order] == problem.orders[trip.order].volume]


def _full_loads(problem: Problem, trips: list[Trip]) -> list[Trip]:
    """Each order's trips up to the first that is not as large as it could be."""
    lacking = list(outstanding(problem))
    kept = []
    for trip in trips:
        order, left = problem.orders[trip.order], lacking[trip.order]
        usable = left > 0 and trip.truck >= 0 and trip.plant >= 0
        if usable and trip.volume == order.load_size(problem.trucks[trip.truck], left):
            kept.append(trip)
            lacking[trip.order] -= trip.volume
        else:
            lacking[trip.order] = 0
    return kept
