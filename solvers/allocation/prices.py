"""What each leg of a tour costs. A leg that cannot be made costs infinity."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solvers.allocation import Allocation, Supply, Tour
from solvers.cost import shortfall_cost
from solvers.derived.fleets import fleets
from solvers.derived.freshness import fresh_volume
from solvers.derived.kinds import DEPOTS, HOURS, traits, truck_kinds
from solvers.derived.loads import full_load
from solvers.problem import NO_ROAD, Problem, Truck

Table = NDArray[np.float64]
Visit = tuple[int, int]
"""A plant and the order that it supplies."""

_CARRYING = traits(Truck, *DEPOTS, *HOURS)
"""Equal for trucks that supply every order at the same cost, wherever they begin and end."""

_TIMING = tuple(field for field in (*HOURS, "heading") if field != "cost")


@dataclass(frozen=True, eq=False)
class Kind:
    """Trucks that differ only in their hours and headings."""

    trucks: list[int]
    begin: Table
    """By plant: the truck itself, and the drive from its start."""
    supply: Table
    """By plant and order: the drives up to the last pour, the plant's cost, and what is left."""
    loads: NDArray[np.int64]
    finish: Table
    """By plant and order: the drive to its end."""


Route = tuple[Kind, list[Visit]]


class Prices:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unserved = np.array(
            [
                shortfall_cost(problem.costs, o, 0 if o.withdrawn else o.volume)
                for o in problem.orders
            ]
        )
        self.onward = self._driving(problem.roads.from_site[:, : len(problem.plants)])
        """By order and plant: the drive to load for the next order."""
        self._supplies: dict[Hashable, tuple[Table, NDArray[np.int64]]] = {}
        self.kinds = [self._kind(kind) for kind in truck_kinds(problem.trucks, *_TIMING)]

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
            volume = min(wanted.volume, loads * self._load_size(truck, plant, order))
            supplies.append(Supply(order, plant, loads, volume))
            travel += self._shuttle(plant, order, loads) + roads.from_site[order, onward]
        return Tour(index, start, tuple(supplies), end, int(travel))

    def _kind(self, indices: list[int]) -> Kind:
        problem, plants = self.problem, len(self.problem.plants)
        truck = problem.trucks[indices[0]]
        begin = np.full(plants, problem.costs.of_truck(truck), dtype=np.float64)
        if truck.start is not None:
            begin += self._driving(problem.roads.between[truck.start, :plants])
        finish = self.onward.T
        if truck.home is not None:
            drives = self._driving(problem.roads.from_site[:, truck.home])
            finish = np.broadcast_to(drives, finish.shape)
        if (key := _CARRYING(truck)) not in self._supplies:
            self._supplies[key] = self._price_supplies(indices[0])
        supply, loads = self._supplies[key]
        return Kind(indices, begin, supply, loads, finish)

    def _price_supplies(self, truck_index: int) -> tuple[Table, NDArray[np.int64]]:
        problem, truck = self.problem, self.problem.trucks[truck_index]
        shape = problem.roads.to_site.shape
        costs, loads = np.full(shape, np.inf), np.zeros(shape, np.int64)
        for index, (order, fleet) in enumerate(zip(problem.orders, fleets(problem), strict=True)):
            if order.withdrawn or not fleet.admitted[truck_index]:
                continue
            for plant in problem.suppliers[index]:
                if size := self._load_size(truck, plant, index):
                    costs[plant, index], loads[plant, index] = self._best_supply(plant, index, size)
        return costs, loads

    def _load_size(self, truck: Truck, plant: int, index: int) -> int:
        """The most that the truck brings from the plant in time, or 0 if no load is allowed."""
        problem, order = self.problem, self.problem.orders[index]
        full = full_load(order, truck).volume
        size = fresh_volume(problem, plant, index, full, truck)
        if size < full and not problem.is_fitted(index):
            return 0
        return 0 if size < problem.min_load <= order.volume else size

    def _best_supply(self, plant: int, index: int, size: int) -> tuple[float, int]:
        """The least cost and its number of loads, which are of up to `size`.

        Cost is linear in the full loads, so of a part delivery only the extremes can be best.
        """
        problem, order = self.problem, self.problem.orders[index]
        best, whole = (math.inf, 0), -(-order.volume // size)
        too_small = whole * problem.min_load > order.volume >= problem.min_load
        for loads in (whole, max(1, whole - 1), 1) if order.allow_partial else (whole,):
            if too_small and loads == whole:
                continue
            if loads == 1 or problem.roads.from_site[index, plant] < NO_ROAD:
                cost = self._shuttle(plant, index, loads) * problem.costs.travel / 60
                cost += shortfall_cost(problem.costs, order, order.volume - loads * size)
                cost += order.plant_cost(plant) * min(order.volume, loads * size) / 1000
                best = (cost, loads) if cost < best[0] else best
        return best

    def _shuttle(self, plant: int, order: int, loads: int) -> int:
        out, back = self.problem.roads.to_site, self.problem.roads.from_site
        return int(loads * out[plant, order] + (loads - 1) * back[order, plant])

    def _driving(self, seconds: NDArray[np.int64]) -> Table:
        return np.where(seconds < NO_ROAD, seconds * self.problem.costs.travel / 60, np.inf)
