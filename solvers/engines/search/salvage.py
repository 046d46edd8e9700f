"""Keeps what can be kept of a plan that was made for a slightly different day."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from solvers.checker import check
from solvers.derived.fleets import fleets
from solvers.derived.loads import load_count, load_room, outstanding, plus_outstanding
from solvers.features import Takes
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders traffic"
)
"""It assumes that a broken rule is laid to a trip, and is mended by dropping that trip."""

ROUNDS = 20
"""Dropping trips can break the tours that they were in, so the plan is checked again."""


def salvage(
    problem: Problem, plan: Sequence[Trip], pump_jobs: Sequence[PumpJob] = ()
) -> list[Trip]:
    """The unlocked trips that still hold. Each order keeps a first part, perhaps too little."""
    if TAKES.declined(problem):
        return []
    locked = [lock.trip for lock in problem.locks]
    loaded = {(trip.order, trip.truck, trip.load_start) for trip in locked}
    kept = _well_sized(
        problem,
        [
            trip
            for trip in sorted(plan, key=lambda trip: trip.pour_start)
            if trip.load_start >= problem.now
            and (trip.order, trip.truck, trip.load_start) not in loaded
        ],
    )
    pump_jobs = pump_jobs_to_keep(problem, pump_jobs)
    for _ in range(ROUNDS):
        cut_from: dict[int, int] = {}
        for violation in check(problem, [*kept, *locked], pump_jobs).violations:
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


def pump_jobs_to_keep(problem: Problem, pump_jobs: Sequence[PumpJob]) -> list[PumpJob]:
    """A pour has the pump of its first order, unless locked trips hold it to one."""
    if not pump_jobs:
        return []
    begun = {problem.pumped.get(order) for order in problem.begun}
    return [j for j in pump_jobs if problem.pumped.get(j.order) == j.order and j.order not in begun]


def _well_sized(problem: Problem, trips: list[Trip]) -> list[Trip]:
    """Each order's trips up to the first of a size that the search would not give it."""
    lacking, plus = list(outstanding(problem)), list(plus_outstanding(problem))
    room = [room.most for room in load_room(problem)]
    kept = []
    for trip in trips:
        index, order = trip.order, problem.orders[trip.order]
        part = lacking if lacking[index] > 0 else plus
        usable = part[index] > 0 and trip.truck >= 0 and trip.plant >= 0
        full = order.load_size(problem.trucks[trip.truck], part[index]) if usable else 0
        part[index], room[index] = part[index] - trip.volume, room[index] - 1
        if problem.is_fitted(index):
            needed = load_count(order, fleets(problem)[index].largest, lacking[index])
            usable = 0 < trip.volume <= full and needed <= room[index]
        else:
            usable = 0 < trip.volume == full and room[index] >= 0
        if usable:
            kept.append(trip)
        else:
            lacking[index] = plus[index] = 0
    return kept
