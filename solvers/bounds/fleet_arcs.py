"""The network's rows, and the arcs by which trucks set out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.cells import Cells
from solvers.bounds.load_tables import LoadTables, fits_loads
from solvers.bounds.network import ARC, CREW, Records
from solvers.derived.kinds import groups
from solvers.derived.lead_tables import Table, least_leads, supplying
from solvers.derived.times import origin
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Truck


class EmptyRuns(NamedTuple):
    """The least seconds to each depot. The last column is the plant where a truck last loaded."""

    from_site: Table
    from_depot: Table
    """The last row is for a truck that begins at its first plant."""


def empty_runs(problem: Problem, standing: bool) -> EmptyRuns:
    """With errands on the way, if the day has any. `standing` counts their time off the road."""
    roads, plants, supplies = problem.roads, len(problem.plants), supplying(problem)
    from_site = roads.from_site
    from_depot = np.vstack(
        [roads.between, np.where(np.arange(len(roads.between)) < plants, 0, NO_ROAD)]
    )
    if fits_loads(problem) or any(order.plus_volume for order in problem.orders):
        washes = np.array([[order.wash] for order in problem.orders])
        outward = least_leads(problem) + washes if standing else roads.to_site.T
        outward = np.where(supplies, outward, NO_ROAD)
        errands = np.array([(outward[:, [p]] + from_site).min(axis=0) for p in range(plants)])
        ways = np.vstack([errands, from_site, from_depot])
        for by in range(plants):
            np.minimum(ways, ways[:, [by]] + ways[by], out=ways)
        from_site, from_depot = np.split(ways[plants:], [len(from_site)])
        supplies = np.ones_like(supplies)
    last_plant = np.where(supplies, from_site[:, :plants], NO_ROAD).min(axis=1)
    return EmptyRuns(np.column_stack([from_site, last_plant]), from_depot)


class Fleet:
    """The rows of the multipliers are the nodes, then the plants' bays, then the homes."""

    def __init__(self, tables: LoadTables) -> None:
        self._tables, problem = tables, tables.problem
        self.plants = len(problem.plants)
        self.homes = sorted({_home_of(truck) for truck in tables.fleet})
        """Columns of `EmptyRuns`."""
        self.nodes = len(tables.kinds) * self.plants
        self.first_home = self.nodes + self.plants
        self.rows = self.first_home + len(tables.kinds) * len(self.homes)
        self.driven, self.taken = empty_runs(problem, False), empty_runs(problem, True)
        self.pay = np.array(
            [problem.costs.paid_time / 60 * bool(t.work_rules) for t in tables.models]
        )
        """By kind, for a second."""
        starts = np.array([[order.start] for order in problem.orders])
        from_sites = (starts + self.taken.from_site[:, : self.plants]).min(axis=0)
        self.first_arrivals = np.tile(from_sites, (len(tables.kinds), 1))
        """By kind and plant: when a truck can first be there, from its start or from a site."""
        self.until = np.full((len(tables.kinds), len(self.homes)), -2 * NO_LIMIT)
        """By kind and home: when its last truck must be there."""
        for index, truck in enumerate(tables.fleet):
            kind, home = tables.kind_of[index], self.homes.index(_home_of(truck))
            row = self.first_arrivals[kind]
            np.minimum(
                row, origin(problem, truck).free_from + self._out(self.taken, truck), out=row
            )
            self.until[kind, home] = max(self.until[kind, home], truck.available_until)

    def _out(self, runs: EmptyRuns, truck: Truck) -> Table:
        return np.asarray(
            runs.from_depot[-1 if truck.start is None else truck.start, : self.plants]
        )

    def crews(self, cells: Cells) -> tuple[Records, Records]:
        """With their arcs. A driver is paid from the origin, less the cells before setting out."""
        tables, problem = self._tables, self._tables.problem
        alike = groups(
            (tables.kind_of[n], t.start, t.home, t.available_from, t.cost, t.work_rules)
            for n, t in enumerate(tables.fleet)
        )
        crews = []
        arcs: list[tuple[int, int, int, float]] = []
        for members in alike:
            truck, kind, first = tables.fleet[members[0]], tables.kind_of[members[0]], len(arcs)
            ready = origin(problem, truck).free_from - cells.origin
            checks, pay = truck.rules.start_seconds + truck.rules.end_seconds, self.pay[kind]
            ways = zip(
                *(self._out(r, truck).tolist() for r in (self.driven, self.taken)), strict=True
            )
            for plant, (driven, taken) in enumerate(ways):
                if taken < NO_ROAD:
                    cost = problem.costs.of_truck(truck) + problem.costs.travel * driven / 60
                    cell = min(max(0, (ready + taken) // cells.width), cells.last)
                    arcs.append(
                        (kind * self.plants + plant, cell, 0, cost + pay * (checks + taken))
                    )
            home = self.first_home + kind * len(self.homes) + self.homes.index(_home_of(truck))
            crews.append((home, first, len(arcs), len(members), pay * cells.width))
        return np.array(crews, CREW), np.array(arcs, ARC)

    def first_multipliers(self, cells: Cells) -> NDArray[np.float64]:
        """Those by which a trip pays for its driver's time, and standing idle is free."""
        multipliers = np.zeros((self.rows, cells.last + 1))
        pay = self.pay[:, None] * cells.width
        multipliers[: self.nodes, :-1] = np.repeat(pay, self.plants, axis=0)
        multipliers[: self.nodes, -1] = -np.repeat(pay[:, 0], self.plants) * cells.last
        return multipliers


def _home_of(truck: Truck) -> int:
    return -1 if truck.home is None else truck.home
