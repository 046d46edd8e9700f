"""When plants can be left out of the search, and the times between pours that stand for them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.derived.kinds import DEPOTS, HOURS, truck_kinds
from solvers.derived.loads import full_load, load_count
from solvers.derived.times import lead_time
from solvers.kernels.records import WHOLE, Table
from solvers.kernels.sequence import TAKES
from solvers.problem import NO_LIMIT, NO_ROAD, Plant, Problem, Truck

MOST_LOADS = 1500
"""An iteration takes time in proportion to the day, so larger days go to the other kernel."""


def sequences_suffice(problem: Problem) -> bool:
    """Whether only the orders served count, and any truck can load anywhere just in time."""
    costs, trucks = problem.costs, problem.trucks
    if costs.site_wait or costs.truck_wait or costs.travel or costs.truck:
        return False
    smallest = min(trucks, key=lambda truck: truck.capacity)
    loads = sum(load_count(order, smallest) for order in problem.orders)
    models = [trucks[kind[0]] for kind in truck_kinds(trucks, *DEPOTS, *HOURS)]
    return (
        loads <= MOST_LOADS
        and not TAKES.declined(problem)
        and all(truck.home is not None for truck in trucks)
        and all(_always_free(plant, len(trucks)) for plant in problem.plants)
        and all(_plain(problem, index, models) for index in range(len(problem.orders)))
    )


def _always_free(plant: Plant, trucks: int) -> bool:
    always_open = plant.opens == -NO_LIMIT and plant.closes == NO_LIMIT
    return always_open and not plant.rate and (plant.load_seconds == 0 or plant.bays >= trucks)


def _plain(problem: Problem, index: int, models: list[Truck]) -> bool:
    """Its pours take time, and no load of it can grow too old."""
    order = problem.orders[index]
    pours = [full_load(order, truck).pour_seconds for truck in models]
    leads = [lead_time(problem, plant, index, order.volume) for plant in problem.suppliers[index]]
    return min(pours) > 0 and max(leads, default=order.setup) + max(pours) <= order.max_age


class Links:
    def __init__(self, problem: Problem, order_ids: list[int], models: Sequence[Truck]) -> None:
        roads, plants = problem.roads, len(problem.plants)
        orders = [problem.orders[index] for index in order_ids]
        self._leads = np.full((plants, len(orders)), NO_ROAD)
        for site, index in enumerate(order_ids):
            for plant in problem.suppliers[index]:
                self._leads[plant, site] = lead_time(problem, plant, index, orders[site].volume)
        leaving = roads.from_site[order_ids] + np.array([[order.wash] for order in orders])
        setting_out = [
            np.zeros(plants, int) if truck.start is None else roads.between[truck.start, :plants]
            for truck in models
        ]
        self._to_plant = np.vstack([leaving[:, :plants] + problem.buffer, *setting_out])
        self.seconds: Table = np.zeros((len(self._to_plant),) * 2, WHOLE)
        """By place and place."""
        shortest = np.full((len(self._to_plant), len(orders)), NO_ROAD)
        for plant in range(plants):
            np.minimum(shortest, self._to_plant[:, plant, None] + self._leads[plant], out=shortest)
        self.seconds[:, : len(orders)] = shortest
        homes = leaving[:, [truck.home or 0 for truck in models]]
        self.seconds[: len(orders), len(orders) :] = np.minimum(homes, NO_ROAD)
        to_ends = np.unique(self.seconds[:, len(orders) :], axis=1)
        self._onward = np.hstack([self._to_plant, to_ends])
        """By place: to each plant, and to each of the trucks' ends."""

    def supply(self, origin: int, site: int) -> tuple[int, int]:
        """The plant on the shortest link, and the time from loading there to pouring."""
        plant = int(np.argmin(self._to_plant[origin] + self._leads[:, site]))
        return plant, int(self._leads[plant, site])

    def shortest_detour(self) -> int:
        """No visit to one more site adds less driving than this to a link. It may be negative.

        The visit replaces a drive to some depot by a drive to a plant, the trip, and a drive from
        the site to that depot. The first difference and the rest are least for each pair of a plant
        and a depot apart, so the work grows with the day and not with its cube.
        """
        least, sites = NO_ROAD, self._leads.shape[1]
        for plant, leads in enumerate(self._leads):
            diverted = (self._to_plant[:, plant, None] - self._onward).min(axis=0)
            visit = (leads[:, None] + self._onward[:sites]).min(axis=0)
            least = min(least, int((diverted + visit).min()))
        return max(least, -NO_ROAD)
