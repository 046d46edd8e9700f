"""Whether the trucks could serve a few orders whole, if they had nothing else to do.

Only windows, gaps, loads and driving count, so orders that do not fit here fit in no plan; orders
that do fit may still not.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.bounds.backtracking import (
    FEASIBLE,
    MOST_LOADS,
    NONE,
    PLACED,
    STEP,
    TRUCK,
    UNKNOWN,
    Search,
    try_places,
)
from solvers.bounds.load_tables import LoadTables
from solvers.bounds.network import Records
from solvers.derived.lead_tables import Table, least_leads
from solvers.derived.loads import full_load
from solvers.derived.stages import Stage
from solvers.derived.times import lead_time
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, Problem, Truck
from solvers.stop import Stop

TRIES_PER_CALL = 1_000_000
"""Places that the kernel tries before the clock is read, so that a stop is obeyed promptly."""

NEVER = -4 * NO_LIMIT
"""The latest start of a load that cannot be made: before any time that a truck is ready."""


class FeasibilityTest:
    def __init__(self, tables: LoadTables) -> None:
        problem, fleet = tables.problem, tables.fleet
        self._tables = tables
        self.turnaround, ready = _shortest_ways(problem, fleet, tables.by_order)
        seen: dict[tuple[int, bytes], int] = {}
        trucks = np.zeros(len(fleet), dtype=TRUCK)
        for index in range(len(fleet)):
            likeness = tables.kind_of[index], ready[index].tobytes()
            trucks[index] = likeness[0], seen.get(likeness, NONE), NONE
            seen[likeness] = index
        counts = [len(stages) for stages in tables.by_order]
        self._search = Search(
            _steps(tables),
            np.cumsum(counts) - counts,
            np.ascontiguousarray(self.turnaround),
            np.ascontiguousarray(ready),
            trucks,
            np.zeros(MOST_LOADS + 1, dtype=PLACED),
            np.zeros((MOST_LOADS + 1, MOST_LOADS), dtype=np.int64),
            np.zeros(1, dtype=np.int64),
        )

    def fits(self, orders: Sequence[int], tries: int, stop: Stop) -> bool | None:
        """None if that many tries do not settle it."""
        search, chosen = self._search, np.array(orders, dtype=np.int64)
        search.depth[0] = NONE
        while tries > 0 and stop.remaining:
            outcome = try_places(search, chosen, min(tries, TRIES_PER_CALL))
            if outcome != UNKNOWN:
                return outcome == FEASIBLE
            tries -= TRIES_PER_CALL
        return None

    def trips(self) -> list[Trip]:
        """How the orders that last fitted did so. It may break the rules that were left out."""
        search, tables = self._search, self._tables
        problem, count = tables.problem, search.depth[0]
        in_service = [at for at, truck in enumerate(problem.trucks) if not truck.out_of_service]
        last_order: dict[int, int] = {}
        trips = []
        pours = zip(search.times[count, :count].tolist(), search.placed[:count], strict=True)
        for pour_start, load in sorted(pours, key=lambda pour: pour[0]):
            index, order = in_service[load["truck"]], int(load["order"])
            truck, wanted = problem.trucks[index], problem.orders[order]
            volume = full_load(wanted, truck, tables.stages[load["stage"]][1].left).volume
            plant, lead = _quickest_plant(problem, truck, last_order.get(index), order, volume)
            trips.append(Trip(order, index, plant, volume, pour_start - lead, pour_start))
            last_order[index] = order
        return trips


def _quickest_plant(
    problem: Problem, truck: Truck, before: int | None, order: int, volume: int
) -> tuple[int, int]:
    """The plant, and the time from the start of loading there to the pour."""
    roads = problem.roads
    leads = {plant: lead_time(problem, plant, order, volume) for plant in problem.suppliers[order]}

    def drive_to(plant: int) -> int:
        if before is not None:
            return int(roads.from_site[before, plant])
        return 0 if truck.start is None else int(roads.between[truck.start, plant])

    return min(leads.items(), key=lambda way: drive_to(way[0]) + way[1])


def _shortest_ways(
    problem: Problem, fleet: list[Truck], by_order: list[list[Stage]]
) -> tuple[Table, Table]:
    """`Search.turnaround` and `Search.ready`. Leaving `now` out of the latter only relaxes it.

    Roads keep no triangle inequality, so a truck may be quicker by way of another order. Such ways
    are counted too, as in the Floyd-Warshall algorithm.
    """
    roads, plants, orders = problem.roads, len(problem.plants), problem.orders
    lead = least_leads(problem).T
    back = roads.from_site[:, :plants] + [[order.wash + problem.buffer] for order in orders]
    sets_out = [
        truck.available_from + (0 if truck.start is None else roads.between[truck.start, :plants])
        for truck in fleet
    ]
    at_plants = [*back, *(np.maximum(at, [p.opens for p in problem.plants]) for at in sets_out)]
    ways = (np.array(at_plants)[:, :, None] + lead).min(axis=1)
    for by, stages in enumerate(by_order):
        pour = min((load.pour for stage in stages for load in stage.loads), default=NO_LIMIT)
        np.minimum(ways, ways[:, [by]] + pour + ways[by], out=ways)
    return ways[: len(orders)], np.maximum(ways[len(orders) :], [order.start for order in orders])


def _steps(tables: LoadTables) -> Records:
    number = {stage: index for index, (_, stage) in enumerate(tables.stages)}
    steps = np.full((len(number), len(tables.kinds)), np.array((NONE, 0, 0, 0, NEVER), STEP))
    for index, stage in reversed(tables.stages):
        order = tables.problem.orders[index]
        for kind, volume, pour, following in stage.loads:
            due, onward = order.next_due(0, pour), number[following] if following else NONE
            latest = min(stage.latest, order.finish_by - pour)
            if volume < stage.left:
                latest = min(latest, steps[onward]["latest"].max() - due) if following else NEVER
            steps[number[stage], kind] = onward, pour, due, order.next_deadline(0, pour), latest
    return steps
