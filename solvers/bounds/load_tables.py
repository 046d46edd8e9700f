"""Every load that an order may take, with its times from and to each plant.

The time-expanded network and the test for conflicts are both built from these tables.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.bounds.network import Cells
from solvers.derived.kinds import DEPOTS, HOURS, truck_kinds
from solvers.derived.lead_tables import Table, lead_times, load_times, supplying
from solvers.derived.stages import Stage, stages_of
from solvers.features import Takes
from solvers.problem import NO_ROAD, Problem, Truck

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now change_cost",
    relaxes=True,
)
"""What the network takes, and so does branching on it. Of `now`, it takes no truck's heading.

It relaxes: every valid plan is a flow that costs no more, and stays one under a further rule or
cost. No flow is ever taken for a plan. A branch is pruned only against the cost of a checked plan,
and bounds are rounded by `cost_step`, which has a list of its own.
"""

MOST_ARCS, MOST_STAGES = 600_000, 12_000
"""The tables are built in Python and cannot be interrupted, so their size is capped."""

HORIZON_MARGIN = 2 * 3600
"""How long after the last pour is due trucks are still counted. Few pours are later than that."""

NARROWEST_CELL, ROUND_CELL = 30, 60
"""Seconds. Narrower cells add work for little gain; a width that is not exact is whole minutes."""

WORK_PER_DELAY, WORK_PER_CELL, WORK_PER_ARC = 4, 10, 20
"""Rough additions in one iteration, besides the arcs' own at each delay. They size the cells."""

LAST_PLANT = -1
"""The home of a truck that ends its day where it last loaded."""


def load_tables_of(problem: Problem) -> LoadTables | None:
    """None if the network does not take the day, there is nothing to plan, or it is too large."""
    if TAKES.declined(problem) or any(truck.heading for truck in problem.trucks):
        return None
    fleet = [truck for truck in problem.trucks if not truck.out_of_service]
    kinds = truck_kinds(fleet, *DEPOTS, *HOURS)
    one_of_each = [fleet[kind[0]] for kind in kinds]
    arcs = len(kinds) * (2 * len(problem.plants) + len({truck.home for truck in fleet}))
    room = min(MOST_STAGES, MOST_ARCS // max(1, arcs))
    by_order = []
    for order in problem.orders:
        stages = stages_of(order, one_of_each, room)
        if stages is None:
            return None
        by_order.append(stages)
        room -= len(stages)
    if not any(stages[0].loads for stages in by_order):
        return None
    return LoadTables(problem, fleet, kinds, by_order)


def home_of(truck: Truck) -> int:
    return LAST_PLANT if truck.home is None else truck.home


class LoadTables:
    """Its tables have a row for each load of each stage, and a column for each plant or home."""

    def __init__(
        self,
        problem: Problem,
        fleet: list[Truck],
        kinds: list[list[int]],
        by_order: list[list[Stage]],
    ) -> None:
        self.problem, self.fleet, self.by_order = problem, fleet, by_order
        self.kinds = kinds
        self.kind_of = {index: kind for kind, indices in enumerate(kinds) for index in indices}
        """By index into `fleet`, which holds the trucks in service."""
        self.homes = sorted({home_of(truck) for truck in fleet})
        self.plants = len(problem.plants)
        self.places = self.plants + len(self.homes)
        self.nodes = len(kinds) * self.places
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

    def of_order(self, field: str) -> Table:
        column = np.array([[getattr(order, field)] for order in self.problem.orders])
        return np.asarray(column[self.order])

    def _time_trips(self, volume: Table) -> None:
        problem, roads = self.problem, self.problem.roads
        supplies = supplying(problem)
        self.loading = load_times(problem, volume)
        self.out = roads.to_site.T[self.order]
        self.lead = lead_times(problem, self.order, volume)
        self.fresh = supplies[self.order] & (self.lead + self.pour <= self.of_order("max_age"))
        """Whether the plant can supply the load before it is too old."""
        to_plants = roads.from_site[:, : self.plants]
        to_supplier = np.where(supplies, to_plants, NO_ROAD).min(axis=1)
        to_homes = [to_supplier if h == LAST_PLANT else roads.from_site[:, h] for h in self.homes]
        self.back = np.column_stack([to_plants, *to_homes])[self.order]
        self.tail = self.pour + self.of_order("wash") + self.back
        """From the start of the pour until the truck is back."""

    def _measure_time(self) -> None:
        loaded = (self.due - self.lead)[self.fresh]
        self.origin = int(loaded.min(initial=self.due.min()))
        self.span = int(self.due.max()) + HORIZON_MARGIN - self.origin
        # Beyond this delay all of an order's trips fall in the last cell, so delays are alike.
        longest_lead = int(self.lead[self.fresh].max(initial=0))
        self.beyond = self.origin + self.span + longest_lead - self.of_order("start")
        most = np.array([stage.most_delay for _, stage in self.stages])[self.stage, None]
        self.most_delay = np.minimum(most, self.of_order("finish_by") - self.due - self.pour)
        times = [loaded - self.origin, self.due - self.origin, self.tail[self.back < NO_ROAD]]
        slacks = [stage.slack for _, stage in self.stages]
        divisor = int(np.gcd.reduce(np.concatenate(times, axis=None)))
        self.divisor = math.gcd(divisor, *slacks) or ROUND_CELL

    def cells(self, work: int) -> Cells:
        """The narrowest cells that are of use, or that keep one pricing to about that work."""
        seconds = int(np.minimum(self.most_delay, self.beyond).sum())
        seconds *= self.plants + self.places + WORK_PER_DELAY
        seconds += WORK_PER_CELL * self.span * self.nodes
        needed = max(NARROWEST_CELL, -(-seconds // work))
        exact = self.divisor >= needed
        width = self.divisor if exact else -(-needed // ROUND_CELL) * ROUND_CELL
        arcs = len(self.due) * (self.plants + self.places)
        spent = seconds // width + WORK_PER_ARC * arcs
        return Cells(width, max(1, self.span // width), exact, spent)
