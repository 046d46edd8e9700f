"""Pools of interchangeable trucks. A model counts a pool's trucks, and so has no symmetry there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

from solvers.derived.kinds import DEPOTS, traits
from solvers.exact.scope import Entry, Scope, plants_in_use
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Truck

_KIND = traits(Truck, *DEPOTS, "available_from", "available_until", "features")
"""A free period has its own depots and hours, and features count only if an order needs them."""


@dataclass(frozen=True, eq=False)
class Pool:
    """Free periods that can stand in for each other once their trucks have set out."""

    truck: Truck
    """Any one of them, with the pool's home as `end` and its deadline as `available_until`."""
    entries: dict[Entry, list[int]]
    """Indices into the scope's periods."""
    ends_at_plant: bool
    """Nothing is lost if every trip returns to a plant, so the model leaves out the way home."""

    @property
    def size(self) -> int:
        return sum(map(len, self.entries.values()))


def pools_of(scope: Scope) -> list[Pool]:
    problem, plants = scope.problem, plants_in_use(scope.problem)
    asked_for = frozenset(name for order in problem.orders for name in order.requires)
    alike: dict[Hashable, dict[Entry, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, period in enumerate(scope.periods):
        truck = problem.trucks[period.truck]
        if not truck.out_of_service:
            key = _KIND(truck), truck.features & asked_for, period.home, period.until
            alike[key][period.entry].append(index)
    return [_pool(scope, plants, dict(entries)) for entries in alike.values()]


def _pool(scope: Scope, plants: list[int], entries: dict[Entry, list[int]]) -> Pool:
    period = scope.periods[next(iter(entries.values()))[0]]
    truck = scope.problem.trucks[period.truck]
    truck = replace(truck, start=None, end=period.home, available_until=period.until)
    return Pool(truck, entries, _ends_at_plant(scope.problem, plants, truck, list(entries)))


def _ends_at_plant(problem: Problem, plants: list[int], truck: Truck, entries: list[Entry]) -> bool:
    if any(entry.needed or entry.skip_cost for entry in entries):
        return False
    if len(plants) == 1 and truck.end in (None, plants[0]):
        return True
    if problem.costs.travel or truck.downtime or truck.available_until < NO_LIMIT:
        return False
    roads = problem.roads.from_site < NO_ROAD
    homes = plants if truck.end is None else [truck.end]
    return bool(roads[:, homes].all() and roads[:, plants].any(axis=1).all())
