"""Builds the time-expanded network from the load tables, for one width of cell."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.load_tables import LoadTables, home_of
from solvers.bounds.network import ARC, LOAD, PATH, STAGE, Cells, Network, Records
from solvers.cost import shortfall_cost
from solvers.derived.kinds import groups
from solvers.derived.lead_tables import Table
from solvers.derived.stages import Stage, StageLoad
from solvers.derived.times import origin
from solvers.problem import NO_LIMIT, NO_ROAD, Truck


def network_of(tables: LoadTables, cells: Cells) -> Network:
    return _Builder(tables, cells).network()


class _Builder:
    def __init__(self, tables: LoadTables, cells: Cells) -> None:
        self.tables, self.problem = tables, tables.problem
        self.width, self.last_cell = cells.width, cells.last
        self.last_delay = -(-tables.beyond // self.width)
        self.delays = np.minimum(tables.most_delay // self.width, self.last_delay) + 1

    def network(self) -> Network:
        departures, departure_counts = self._departures()
        arrivals, arrival_counts = self._arrivals()
        starts = groups(
            (self.tables.kind_of[index], truck.start, home_of(truck), truck.available_from)
            for index, truck in enumerate(self.tables.fleet)
        )
        start_arcs = [self._setting_out(alike[0]) for alike in starts]
        departure_counts += [1] * len(starts)
        arrival_counts += [len(arcs) for _, arcs in start_arcs]
        loads = self._loads(len(starts))
        _set_ranges(loads, "first_departure", "end_departure", departure_counts)
        _set_ranges(loads, "first_arrival", "end_arrival", arrival_counts)
        return Network(
            self._paths([len(alike) for alike in starts]),
            self._stages(len(starts)),
            loads,
            np.concatenate([departures, *(arcs for arcs, _ in start_arcs)]),
            np.concatenate([arrivals, *(arcs for _, arcs in start_arcs)]),
            *self._multiplier_limits(),
        )

    def _paths(self, copies: list[int]) -> Records:
        problem, count = self.problem, len(self.problem.orders)
        paths = np.zeros(count + len(copies), dtype=PATH)
        _set_ranges(
            paths, "first_stage", "end_stage", [*map(len, self.tables.by_order), *[1] * len(copies)]
        )
        paths["copies"] = [1] * count + copies
        paths["skip_cost"][:count] = [
            shortfall_cost(problem.costs, o, o.volume) for o in problem.orders
        ]
        per_cell = problem.costs.site_wait * self.width / 60
        paths["delay_cost"][:count] = [order.priority * per_cell for order in problem.orders]
        return paths

    def _stages(self, starts: int) -> Records:
        tables = self.tables
        stages = np.zeros(len(tables.stages) + starts, dtype=STAGE)
        loads = [len(stage.loads) for _, stage in tables.stages] + [1] * starts
        _set_ranges(stages, "first_load", "end_load", loads)
        delays = np.ones(len(stages), dtype=np.int64)
        np.maximum.at(delays, tables.stage, self.delays[:, 0])
        stages["delays"], stages["offset"] = delays, np.cumsum(delays) - delays
        stages["slack"][: len(tables.stages)] = [
            -(-s.slack // self.width) for _, s in tables.stages
        ]
        return stages

    def _loads(self, starts: int) -> Records:
        tables = self.tables
        number: dict[Stage | None, int] = {s: at for at, (_, s) in enumerate(tables.stages)}
        every = [(index, stage, load) for index, stage in tables.stages for load in stage.loads]
        loads = np.zeros(len(every) + starts, dtype=LOAD)
        loads["following"] = [number.get(load.following, -1) for *_, load in every] + [-1] * starts
        loads["stop_cost"][: len(every)] = [self._stop_cost(*each) for each in every]
        return loads

    def _stop_cost(self, index: int, stage: Stage, load: StageLoad) -> float:
        order, missing = self.problem.orders[index], stage.left - load.volume
        if missing == 0:
            return 0.0
        if not order.allow_partial:
            return math.inf
        return shortfall_cost(self.problem.costs, order, missing)

    def _departures(self) -> tuple[Records, list[int]]:
        tables, plants = self.tables, self.problem.plants
        on_time = tables.due - tables.lead
        opens = np.maximum(
            [plant.opens for plant in plants], self._first_arrivals()[tables.kind[:, 0]]
        )
        first = np.clip((opens - on_time) // self.width, 0, self.last_delay)
        last_loading = np.array([plant.closes for plant in plants]) - tables.loading
        most = last_loading + tables.of_order("max_age") - tables.pour - tables.due
        end = np.minimum(self.delays, most // self.width + 1)
        cell = -((tables.origin - on_time) // self.width)
        return self._arcs(tables.fresh, cell, first, end, tables.out)

    def _first_arrivals(self) -> Table:
        """When a truck of each kind can first be at each plant, from its start or from a site."""
        tables = self.tables
        starts = np.array([[order.start] for order in self.problem.orders])
        from_sites = (starts + self.problem.roads.from_site[:, : tables.plants]).min(axis=0)
        first = np.tile(from_sites, (len(tables.kinds), 1))
        for index, truck in enumerate(tables.fleet):
            depot, free_from, _ = origin(self.problem, truck)
            row = first[tables.kind_of[index]]
            np.minimum(row, free_from + self._drives(depot), out=row)
        return first

    def _arrivals(self) -> tuple[Records, list[int]]:
        tables = self.tables
        until = np.full((len(tables.kinds), tables.places), -2 * NO_LIMIT)
        for index, truck in enumerate(tables.fleet):
            row = until[tables.kind_of[index]]
            places = [*range(tables.plants), self._home(truck)]
            row[places] = np.maximum(row[places], truck.available_until)
        on_time = tables.due + tables.tail
        end = np.minimum(self.delays, (until[tables.kind[:, 0]] - on_time) // self.width + 1)
        cell = (on_time + self.problem.buffer - tables.origin) // self.width
        cell[:, tables.plants :] = self.last_cell
        return self._arcs(tables.back < NO_ROAD, cell, np.zeros_like(end), end, tables.back)

    def _arcs(
        self, usable: NDArray[np.bool_], cell: Table, first: Table, end: Table, drive: Table
    ) -> tuple[Records, list[int]]:
        usable = usable & (first < end)
        arcs = np.zeros(int(usable.sum()), dtype=ARC)
        arcs["node"] = (self.tables.kind * self.tables.places + np.arange(usable.shape[1]))[usable]
        arcs["cell"] = cell[usable]
        arcs["first_delay"], arcs["end_delay"] = first[usable], end[usable]
        arcs["cost"] = self.problem.costs.travel * drive[usable] / 60
        return arcs, usable.sum(axis=1).tolist()

    def _home(self, truck: Truck) -> int:
        """Its place among the nodes of its kind, where homes follow plants."""
        return self.tables.plants + self.tables.homes.index(home_of(truck))

    def _drives(self, start: int | None) -> Table:
        if start is None:
            return np.zeros(self.tables.plants, dtype=np.int64)
        return self.problem.roads.between[start, : self.tables.plants]

    def _setting_out(self, index: int) -> tuple[Records, Records]:
        """The departure arc from a truck's home, and an arrival arc to each plant it can reach."""
        tables, costs, truck = self.tables, self.problem.costs, self.tables.fleet[index]
        first_node = tables.kind_of[index] * tables.places
        home = first_node + self._home(truck)
        depot, free_from, _ = origin(self.problem, truck)
        arrivals = []
        for plant, drive in enumerate(self._drives(depot).tolist()):
            if drive < NO_ROAD:
                cell = max(0, (free_from + drive - tables.origin) // self.width)
                arrivals.append((first_node + plant, cell, 0, 1, costs.travel * drive / 60))
        departure = home, self.last_cell, 0, 1, costs.truck
        return np.array([departure], dtype=ARC), np.array(arrivals, dtype=ARC)

    def _multiplier_limits(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Where driving is free it does not matter where trucks end, so that is left unpriced."""
        floor = np.zeros((self.tables.nodes, self.last_cell + 1))
        ceiling = np.full_like(floor, np.inf)
        if self.problem.costs.travel:
            floor[:, -1] = -np.inf
        else:
            ceiling[:, -1] = 0.0
        return floor, ceiling


def _set_ranges(records: Records, first: str, end: str, counts: list[int]) -> None:
    """Give the records consecutive ranges of these lengths."""
    records[end] = np.cumsum(counts)
    records[first] = records[end] - counts
