"""Every load that an order may take, with its times from and to each plant."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.network import Cells
from solvers.bounds.stages import Stage, stages_of
from solvers.problem import NO_ROAD, Order, Problem, Truck

MOST_LEGS = 600_000
MOST_STAGES = 12_000
OVERTIME = 2 * 3600
"""How long after the last pour is due trucks are still counted."""
LAST_PLANT = -1
"""The home of a truck that ends its day where it last loaded."""

Table = NDArray[np.int64]


def expansion_of(problem: Problem) -> Expansion | None:
    """None if the day is under way, there is nothing to plan, or it is too large."""
    if problem.committed or any(truck.heading for truck in problem.trucks):
        return None
    fleet = [truck for truck in problem.trucks if not truck.out_of_service]
    kinds = list({_kind(truck): truck for truck in fleet}.values())
    legs = len(kinds) * (2 * len(problem.plants) + len({truck.home for truck in fleet}))
    room = min(MOST_STAGES, MOST_LEGS // max(1, legs))
    by_order = []
    for order in problem.orders:
        stages = stages_of(order, kinds, room)
        if stages is None:
            return None
        by_order.append(stages)
        room -= len(stages)
    if not any(stages[0].loads for stages in by_order):
        return None
    return Expansion(problem, fleet, kinds, by_order)


def _kind(truck: Truck) -> tuple[int, int, frozenset[str]]:
    return truck.capacity, truck.unload_seconds, truck.features


def home_of(truck: Truck) -> int:
    return LAST_PLANT if truck.home is None else truck.home


def penalty(problem: Problem, order: Order, missing: int) -> float:
    costs = problem.costs
    return order.priority * (costs.unserved_volume * missing / 1000 + costs.unserved_order)


class Expansion:
    """Its tables have a row for each load of each stage, and a column for each plant or home."""

    def __init__(
        self, problem: Problem, fleet: list[Truck], kinds: list[Truck], by_order: list[list[Stage]]
    ) -> None:
        self.problem, self.fleet, self.by_order = problem, fleet, by_order
        self.kinds = [_kind(truck) for truck in kinds]
        self.homes = sorted({home_of(truck) for truck in fleet})
        self.plants = len(problem.plants)
        self.places = self.plants + len(self.homes)
        self.stocks = len(kinds) * self.places
        self.stages = [(index, stage) for index, own in enumerate(by_order) for stage in own]
        rows = [
            (number, index, stage.due, load.kind, load.volume, load.pour)
            for number, (index, stage) in enumerate(self.stages)
            for load in stage.loads
        ]
        self.stage, self.order, due, kind, volume, pour = np.array(rows, dtype=np.int64).T
        self.due, self.kind, self.pour = due[:, None], kind[:, None], pour[:, None]
        self._time_trips(volume)
        self._measure_time()

    def kind_of(self, truck: Truck) -> int:
        return self.kinds.index(_kind(truck))

    def of_order(self, field: str) -> Table:
        column = np.array([[getattr(order, field)] for order in self.problem.orders])
        return np.asarray(column[self.order])

    def _time_trips(self, volume: Table) -> None:
        problem, roads = self.problem, self.problem.roads
        supplies = np.zeros((len(problem.orders), self.plants), dtype=bool)
        for order, plants in enumerate(problem.suppliers):
            supplies[order, plants] = True
        sizes, size = np.unique(volume, return_inverse=True)
        load_times = [
            [plant.load_time(each) for plant in problem.plants] for each in sizes.tolist()
        ]
        self.loading = np.array(load_times)[size]
        self.out = roads.to_site.T[self.order]
        self.lead = self.loading + self.out + self.of_order("setup")
        self.fresh = supplies[self.order] & (self.lead + self.pour <= self.of_order("max_age"))
        to_plants = roads.from_site[:, : self.plants]
        to_supplier = np.where(supplies, to_plants, NO_ROAD).min(axis=1)
        to_homes = [to_supplier if h == LAST_PLANT else roads.from_site[:, h] for h in self.homes]
        self.back = np.column_stack([to_plants, *to_homes])[self.order]
        self.tail = self.pour + self.of_order("wash") + self.back

    def _measure_time(self) -> None:
        loaded = (self.due - self.lead)[self.fresh]
        self.origin = int(loaded.min(initial=self.due.min()))
        self.span = int(self.due.max()) + OVERTIME - self.origin
        # Beyond this delay all of an order's trips fall in the last cell, so delays are alike.
        longest_lead = int(self.lead[self.fresh].max(initial=0))
        self.beyond = self.origin + self.span + longest_lead - self.of_order("start")
        most = np.array([stage.most_delay for _, stage in self.stages])[self.stage, None]
        self.most_delay = np.minimum(most, self.of_order("finish_by") - self.due - self.pour)
        times = [loaded - self.origin, self.due - self.origin, self.tail[self.back < NO_ROAD]]
        slacks = [stage.slack for _, stage in self.stages]
        self.divisor = math.gcd(int(np.gcd.reduce(np.concatenate(times, axis=None))), *slacks) or 60

    def cells(self, work: int) -> Cells:
        """The narrowest cells that are of use, or that keep one pricing to about that work."""
        seconds = int(np.minimum(self.most_delay, self.beyond).sum())
        seconds = seconds * (self.plants + self.places + 4) + 10 * self.span * self.stocks
        needed = max(30, -(-seconds // work))
        exact = self.divisor >= needed
        width = self.divisor if exact else -(-needed // 60) * 60
        legs = len(self.due) * (self.plants + self.places)
        return Cells(width, max(1, self.span // width), exact, seconds // width + 20 * legs)
