"""What each leg of a tour costs. A leg that cannot be made costs infinity."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solvers.allocation import Allocation, Supply, Tour
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Problem, Truck

Table = NDArray[np.float64]
Visit = tuple[int, int]
"""A plant and the order that it supplies."""


@dataclass(frozen=True, eq=False)
class Kind:
    """Trucks that differ only in their hours."""

    trucks: list[int]
    begin: Table
    """By plant: the truck itself, and the drive from its start."""
    supply: Table
    """By plant and order: every drive up to the last pour, and what is left undelivered."""
    loads: NDArray[np.int64]
    finish: Table
    """By plant and order: the drive to its end."""


Route = tuple[Kind, list[Visit]]


class Prices:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unserved = np.array([self._shortfall(order, 0) for order in problem.orders])
        self.onward = self._driving(problem.roads.from_site[:, : len(problem.plants)])
        """By order and plant: the drive to load for the next order."""
        alike: dict[Truck, list[int]] = defaultdict(list)
        for index, truck in enumerate(problem.trucks):
            alike[_without_hours(truck)].append(index)
        self._supply_tables = cache(self._price_supplies)
        self.kinds = [self._kind(truck, indices) for truck, indices in alike.items()]

    def route_cost(self, kind: Kind, visits: Sequence[Visit]) -> float:
        if not visits:
            return 0.0
        supplies = sum(kind.supply[visit] for visit in visits)
        links = sum(self.onward[order, plant] for (_, order), (plant, _) in pairwise(visits))
        return float(kind.begin[visits[0][0]] + supplies + links + kind.finish[visits[-1]])

    def cost(self, routes: Sequence[Route]) -> float:
        served = [order for _, visits in routes for _, order in visits]
        penalties = float(np.delete(self.unserved, served).sum())
        return sum(self.route_cost(*route) for route in routes) + penalties

    def allocation(self, routes: Sequence[Route]) -> Allocation:
        """The routes on trucks of their kinds, with a bound that takes each order by itself."""
        spare = {kind: iter(kind.trucks) for kind in self.kinds}
        tours = [self._tour(next(spare[kind]), kind, visits) for kind, visits in routes if visits]
        onward = self.onward.min(axis=1)
        by_kind = (kind.supply + np.minimum(kind.finish, onward) for kind in self.kinds)
        cheapest = np.min([costs.min(axis=0) for costs in by_kind], axis=0)
        one_truck = min(kind.begin.min() for kind in self.kinds)
        bound = min(one_truck + np.minimum(cheapest, self.unserved).sum(), self.unserved.sum())
        carriable = frozenset(np.flatnonzero(np.isfinite(cheapest)).tolist())
        tours.sort(key=lambda tour: tour.truck)
        return Allocation(tuple(tours), round(self.cost(routes), 6), float(bound), carriable)

    def _tour(self, index: int, kind: Kind, visits: list[Visit]) -> Tour:
        truck, roads = self.problem.trucks[index], self.problem.roads
        start = visits[0][0] if truck.start is None else truck.start
        end = visits[-1][0] if truck.home is None else truck.home
        travel, supplies = roads.between[start, visits[0][0]], []
        for (plant, order), (onward, _) in pairwise([*visits, (end, -1)]):
            loads, wanted = int(kind.loads[plant, order]), self.problem.orders[order]
            volume = min(wanted.volume, loads * wanted.load_size(truck, wanted.volume))
            supplies.append(Supply(order, plant, loads, volume))
            travel += self._shuttle(plant, order, loads) + roads.from_site[order, onward]
        return Tour(index, start, tuple(supplies), end, int(travel))

    def _kind(self, truck: Truck, indices: list[int]) -> Kind:
        problem, plants = self.problem, len(self.problem.plants)
        begin = np.full(plants, problem.costs.truck, dtype=np.float64)
        if truck.start is not None:
            begin += self._driving(problem.roads.between[truck.start, :plants])
        finish = self.onward.T
        if truck.home is not None:
            drives = self._driving(problem.roads.from_site[:, truck.home])
            finish = np.broadcast_to(drives, finish.shape)
        supply, loads = self._supply_tables(replace(truck, start=None, end=None))
        return Kind(indices, begin, supply, loads, finish)

    def _price_supplies(self, truck: Truck) -> tuple[Table, NDArray[np.int64]]:
        shape = self.problem.roads.to_site.shape
        costs, loads = np.full(shape, np.inf), np.zeros(shape, np.int64)
        for order, plants in enumerate(self.problem.suppliers):
            for plant in plants if self.problem.orders[order].admits(truck) else ():
                costs[plant, order], loads[plant, order] = self._best_supply(truck, plant, order)
        return costs, loads

    def _best_supply(self, truck: Truck, plant: int, index: int) -> tuple[float, int]:
        """Cost is linear in the full loads, so of a part delivery only the extremes can be best."""
        problem, order = self.problem, self.problem.orders[index]
        size = order.load_size(truck, order.volume)
        ready = problem.plants[plant].load_time(size) + problem.roads.to_site[plant, index]
        if ready + order.setup + order.pour_time(size, truck) > order.max_age:
            return math.inf, 0
        whole = -(-order.volume // size)
        best = math.inf, 0
        for loads in (whole, max(1, whole - 1), 1) if order.allow_partial else (whole,):
            if loads == 1 or problem.roads.from_site[index, plant] < NO_ROAD:
                cost = self._shuttle(plant, index, loads) * problem.costs.travel / 60
                cost += self._shortfall(order, loads * size)
                best = (cost, loads) if cost < best[0] else best
        return best

    def _shuttle(self, plant: int, order: int, loads: int) -> int:
        out, back = self.problem.roads.to_site, self.problem.roads.from_site
        return int(loads * out[plant, order] + (loads - 1) * back[order, plant])

    def _shortfall(self, order: Order, delivered: int) -> float:
        missing, weights = max(0, order.volume - delivered), self.problem.costs
        penalty = weights.unserved_volume * missing / 1000 + weights.unserved_order * (missing > 0)
        return order.priority * penalty

    def _driving(self, seconds: NDArray[np.int64]) -> Table:
        return np.where(seconds < NO_ROAD, seconds * self.problem.costs.travel / 60, np.inf)


def _without_hours(truck: Truck) -> Truck:
    return replace(
        truck, id="", available_from=-NO_LIMIT, available_until=NO_LIMIT, downtime=(), heading=None
    )
