"""Names for the parts of the model, so that whatever works on a day can list those that it takes.

Every field of a problem is in `CORE`, which all must take, or in one of `FEATURES`. A list of what
is taken is written out name by name. So a feature that is added here is declined by every engine,
kernel, bound and pass until that one has learned it, and none can ignore it in silence.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from solvers.derived.fields import fields_set
from solvers.derived.memo import once
from solvers.problem import Problem

CORE = {
    "Problem": "plants trucks orders roads yards costs",
    "Roads": "to_site from_site between",
    "Costs": "unserved_volume unserved_order site_wait truck_wait travel truck",
    "Plant": "id opens closes load_seconds rate mixes",
    "Truck": "id capacity start end unload_seconds features out_of_service",
    "Order": "id volume start latest_start finish_by unload_seconds rate min_gap spacing max_gap "
    "max_age max_truck_wait setup wash mix plants requires max_truck_capacity max_load priority",
    # These occur only within a feature, and what takes that feature takes them whole.
    "Window": "start end",
    "Heading": "plant leaves arrives",
    "Lock": "id trip load_end arrive pour_end wash_end return_to return_at",
    "Trip": "order truck plant volume load_start pour_start",
}
"""By record, the fields that everything takes. It never grows: a new field gets a feature."""


@dataclass(frozen=True, slots=True)
class Feature:
    fields: str = ""
    """Written `Record.field`, with spaces between."""
    is_used: Callable[[Problem], bool] | None = None
    """With None, a day uses it when one of its fields is not at its default."""
    only_restricts: bool = False
    """It only rules plans out or adds to their cost, so a relaxation may ignore it."""


FEATURES = {
    "several_plants": Feature(is_used=lambda p: len(p.plants) > 1),
    "several_bays": Feature("Plant.bays"),
    "plant_downtime": Feature("Plant.downtime", only_restricts=True),
    "mixed_fleet": Feature(is_used=lambda p: len({truck.capacity for truck in p.trucks}) > 1),
    "shifts": Feature("Truck.available_from Truck.available_until", only_restricts=True),
    "truck_downtime": Feature("Truck.downtime", only_restricts=True),
    "single_plant": Feature(
        "Order.single_plant",
        lambda p: len(p.plants) > 1 and any(order.single_plant for order in p.orders),
        only_restricts=True,
    ),
    "partial_orders": Feature("Order.allow_partial"),
    "buffer": Feature("Problem.buffer", only_restricts=True),
    "now": Feature("Problem.now Truck.heading"),
    "locked_trips": Feature("Problem.locks"),
    "change_cost": Feature(
        "Problem.baseline Problem.told_until Costs.change Costs.told_change",
        lambda p: bool(p.baseline) and p.costs.change > 0,
        only_restricts=True,
    ),
    "promised_orders": Feature("Order.promised"),
    "work_rules": Feature(
        "Truck.work_rules Costs.paid_time Costs.overtime WorkRules.start_seconds "
        "WorkRules.end_seconds WorkRules.guarantee WorkRules.overtime_after WorkRules.max_shift "
        "WorkRules.break_seconds WorkRules.break_after",
        lambda p: any(truck.work_rules for truck in p.trucks),
        only_restricts=True,
    ),
    "truck_costs": Feature("Truck.cost"),
    "fitted_loads": Feature("Problem.fitted Problem.min_load"),
    "safety_margin": Feature(
        "Problem.safety Costs.thin_margin", lambda p: p.safety > 0, only_restricts=True
    ),
    "prepare_time": Feature("Plant.prepare_seconds"),
    "plant_costs": Feature("Order.plant_costs", only_restricts=True),
    "pumps": Feature(
        "Problem.pumps Problem.pump_roads Order.pump_reach Order.pump Pump.id Pump.reach "
        "Pump.start Pump.available_from Pump.available_until Pump.downtime Pump.out_of_service "
        "Pump.setup Pump.wash Pump.heading PumpHeading.order PumpHeading.arrives PumpRoads.rows "
        "PumpRoads.from_depot PumpRoads.across",
        lambda p: bool(p.pumped) or any(pump.heading for pump in p.pumps),
        only_restricts=True,
    ),
    "joined_pours": Feature("Order.after"),
    "tentative_loads": Feature("Order.will_call Order.plus_volume"),
    "withdrawn_orders": Feature("Order.withdrawn"),
    "traffic": Feature(
        "Problem.traffic Traffic.periods Period.start Period.end Period.factor",
        lambda p: bool(p.traffic),
    ),
}


class Declined(ValueError):
    """Something was asked to work on a day that has features which it does not take."""

    def __init__(self, message: str, features: list[str]) -> None:
        super().__init__(message)
        self.features = features

    def __reduce__(self) -> tuple[object, ...]:
        return Declined, (str(self), self.features)


@dataclass(frozen=True, slots=True)
class Takes:
    """The features that one engine, kernel, bound or pass has learned."""

    names: str
    """Keys of `FEATURES`, with spaces between."""
    relaxes: bool = False
    """It stays true of a day with fewer or dearer plans, as a lower bound does."""

    def __contains__(self, name: str) -> bool:
        return name in self.names.split() or (self.relaxes and FEATURES[name].only_restricts)

    def declined(self, problem: Problem) -> list[str]:
        """The features of the day that it does not take."""
        return sorted(name for name in features_of(problem) if name not in self)

    def require(self, problem: Problem, who: str) -> None:
        """Raises `Declined`. `who` begins its message."""
        if declined := self.declined(problem):
            raise Declined(f"{who} does not take {', '.join(declined)}.", declined)


@once
def features_of(problem: Problem) -> frozenset[str]:
    by_fields = (feature for feature in FEATURES.values() if not feature.is_used)
    asked = (path for feature in by_fields for path in feature.fields.split())
    found = fields_set(problem, asked)
    return frozenset(
        name
        for name, feature in FEATURES.items()
        if (feature.is_used(problem) if feature.is_used else found & set(feature.fields.split()))
    )
