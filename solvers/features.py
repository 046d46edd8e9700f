"""Names for the parts of the model, so that an engine can say which it does not take."""

from __future__ import annotations

from collections.abc import Callable

from solvers.problem import NO_LIMIT, Problem

FEATURES: dict[str, Callable[[Problem], bool]] = {
    "several_plants": lambda p: len(p.plants) > 1,
    "several_bays": lambda p: any(plant.bays > 1 for plant in p.plants),
    "plant_downtime": lambda p: any(plant.downtime for plant in p.plants),
    "mixed_fleet": lambda p: len({truck.capacity for truck in p.trucks}) > 1,
    "shifts": lambda p: any(
        truck.available_from > -NO_LIMIT or truck.available_until < NO_LIMIT for truck in p.trucks
    ),
    "truck_downtime": lambda p: any(truck.downtime for truck in p.trucks),
    "single_plant": lambda p: len(p.plants) > 1 and any(order.single_plant for order in p.orders),
    "partial_orders": lambda p: any(order.allow_partial for order in p.orders),
    "buffer": lambda p: p.buffer > 0,
    "now": lambda p: p.now > -NO_LIMIT or any(truck.heading for truck in p.trucks),
    "locked_trips": lambda p: bool(p.locks),
    "change_cost": lambda p: bool(p.baseline) and p.costs.change > 0,
    "promised_orders": lambda p: any(order.promised for order in p.orders),
}

LIVE_DAY = frozenset({"now", "locked_trips", "change_cost", "promised_orders"})


def features_of(problem: Problem) -> frozenset[str]:
    return frozenset(name for name, is_used in FEATURES.items() if is_used(problem))
