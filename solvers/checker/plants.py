"""The rule that a plant loads no more trucks at once than it has bays."""

from __future__ import annotations

from collections import defaultdict

from solvers.checker.findings import Findings
from solvers.problem import Problem
from solvers.timeline import Delivery


def check_bays(problem: Problem, deliveries: list[Delivery], findings: Findings) -> None:
    in_bays: defaultdict[int, list[Delivery]] = defaultdict(list)
    for delivery in sorted(deliveries, key=lambda delivery: delivery.trip.load_start):
        trip = delivery.trip
        if delivery.load_end == trip.load_start:
            continue
        plant = problem.plants[trip.plant]
        others = [other for other in in_bays[trip.plant] if other.load_end > trip.load_start]
        if len(others) >= plant.bays:
            message = (
                f"Plant {plant.id} loads {len(others) + 1} trucks at once, "
                f"and has room for {plant.bays}."
            )
            free_at = sorted(other.load_end for other in others)[-plant.bays]
            findings.add("bay_overlap", message, delivery, *others, by=free_at - trip.load_start)
        # Those that stay longest decide every later clash, and keep this loop linear.
        staying = sorted([*others, delivery], key=lambda other: other.load_end)
        in_bays[trip.plant] = staying[-plant.bays - 1 :]
