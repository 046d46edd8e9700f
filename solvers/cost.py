"""What a plan amounts to, and what that costs."""

from __future__ import annotations

from dataclasses import dataclass

from solvers.plan import Trip
from solvers.problem import Costs, Order, Problem
from solvers.timeline import Delivery, Timeline


@dataclass(frozen=True, slots=True)
class Totals:
    """Volumes in thousandths and durations in seconds, none weighted by priority."""

    cost: float
    served_volume: int
    unserved_volume: int
    orders_served: int
    site_wait: int
    truck_wait: int
    travel: int
    trucks_used: int
    changes: int


def add_up(problem: Problem, timeline: Timeline) -> Totals:
    weights = problem.costs
    cost = 0.0
    served = unserved = whole = site_wait = 0
    for order, pours in zip(problem.orders, timeline.by_order, strict=True):
        missing = max(0, order.volume - sum(pour.trip.volume for pour in pours))
        waited = sum(max(0, pour.trip.pour_start - pour.due) for pour in pours)
        served += order.volume - missing
        unserved += missing
        whole += missing == 0
        site_wait += waited
        cost += order.priority * (
            weights.unserved_volume * missing / 1000
            + weights.unserved_order * (missing > 0)
            + weights.site_wait * waited / 60
        )
    truck_wait = sum(max(0, d.trip.pour_start - d.ready) for d in timeline.deliveries)
    travel = sum(_seconds_driven(delivery) for delivery in timeline.deliveries)
    trucks = sum(bool(tour) for tour in timeline.by_truck)
    changes = _count_changes(problem, timeline)
    cost += (weights.truck_wait * truck_wait + weights.travel * travel) / 60
    cost += weights.truck * trucks + weights.change * changes
    return Totals(
        round(cost, 6), served, unserved, whole, site_wait, truck_wait, travel, trucks, changes
    )


def shortfall_cost(costs: Costs, order: Order, missing: int) -> float:
    """What it costs to leave so much of the order unserved."""
    if missing <= 0:
        return 0.0
    return order.priority * (costs.unserved_volume * missing / 1000 + costs.unserved_order)


def baseline_by_order(problem: Problem) -> list[list[Trip]]:
    """The earlier plan's trips in pouring order: a trip is compared with its namesake there."""
    by_order: list[list[Trip]] = [[] for _ in problem.orders]
    for trip in sorted(problem.baseline, key=lambda trip: trip.pour_start):
        by_order[trip.order].append(trip)
    return by_order


def _seconds_driven(delivery: Delivery) -> int:
    empty_runs = delivery.drives_before + delivery.drives_after
    return (
        (delivery.arrive - delivery.load_end)
        + (delivery.return_at - delivery.wash_end)
        + sum(drive.end - drive.start for drive in empty_runs)
    )


def _count_changes(problem: Problem, timeline: Timeline) -> int:
    """One for each earlier trip that is dropped, has another truck, or another plant or time."""
    changes = 0
    for before, after in zip(baseline_by_order(problem), timeline.by_order, strict=True):
        changes += max(0, len(before) - len(after))
        for old, delivery in zip(before, after, strict=False):
            if delivery.lock is None:
                new = delivery.trip
                changes += old.truck != new.truck
                changes += (old.plant, old.pour_start) != (new.plant, new.pour_start)
    return changes
