"""Lays out a day for packing: its guiding costs, and trucks for hire. `packing` says why."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.cost import shortfall_cost
from solvers.derived.loads import day_size, largest_load
from solvers.derived.times import shortest_lead
from solvers.kernels.records import Table
from solvers.kernels.timetable.build import Layout
from solvers.kernels.timetable.tables import TICK_BITS
from solvers.problem import NO_ROAD, Problem, Truck

DRIVING, FRAGMENT, SITE_WAIT = 0.044, 0.026, 0.0001
"""What a second of each costs, as a share of what a truck earns in one."""

LONGEST_FRAGMENT = 0.45
"""As a share of a trip. A longer wait costs no more."""

LOSS_SCALE = 0.1
"""The unit of temperature for a move that drops an order or hires, in loads."""

HIRED_SHARE = 0.15
"""The trucks for hire, as a share of the fleet."""


class PackingLayout(Layout):
    """Of a day whose one cost is that of the volume left out. Some order can be served."""

    def __init__(self, problem: Problem) -> None:
        orders, costs, trip = problem.orders, problem.costs, _trip_seconds(problem)
        worth = sum(shortfall_cost(costs, o, o.volume) for o in orders if not o.withdrawn)
        self.load_worth = worth / day_size(problem)
        self.second_worth = self.load_worth / trip
        driving, waiting = DRIVING * self.second_worth * 60, SITE_WAIT * self.second_worth * 60
        guiding = replace(costs, site_wait=waiting, truck_wait=driving, travel=driving)
        fleet = [truck for truck in problem.trucks if not truck.out_of_service]
        super().__init__(replace(problem, trucks=problem.trucks + _for_hire(fleet), costs=guiding))
        day, laid = self.day, self.orders
        day["packing"], day["own_trucks"] = True, len(problem.trucks)
        day["fragment"] = FRAGMENT * self.second_worth
        day["longest_fragment"] = LONGEST_FRAGMENT * trip
        day["order_scale"] = LOSS_SCALE * self.load_worth
        # A small order can be fitted in later, and a large one seldom can.
        by_size = (-laid["volume"] * laid["priority"], ~laid["committed"], laid["locks"] == 0)
        self.shared["queue"][:] = np.lexsort(by_size)
        times = (day["first_tick"] + np.arange(day["ticks"]))[:, None] << TICK_BITS
        begun = times >= [truck.available_from for truck in fleet]
        self.on_duty: Table = (begun & (times < [t.available_until for t in fleet])).sum(axis=1)
        """By tick, how many trucks are."""


def _trip_seconds(problem: Problem) -> float:
    """About how long a trip takes."""
    backs = problem.roads.from_site.min(axis=1).tolist()
    trips = [
        shortest_lead(problem, index, load.volume) + load.pour_seconds + order.wash + backs[index]
        for index, order in enumerate(problem.orders)
        if (load := largest_load(problem, index))
        and problem.suppliers[index]
        and backs[index] < NO_ROAD
    ]
    return max(60.0, float(np.mean(trips)))


def _for_hire(fleet: list[Truck]) -> tuple[Truck, ...]:
    """Like an even sample of the fleet, but free at any time and place."""
    fleet, count = sorted(fleet, key=lambda t: t.capacity), 2 + int(HIRED_SHARE * len(fleet))
    models = (fleet[(2 * n + 1) * len(fleet) // (2 * count)] for n in range(count))
    return tuple(
        Truck("", model.capacity, unload_seconds=model.unload_seconds, features=model.features)
        for model in models
    )
