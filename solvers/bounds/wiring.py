"""Turns an expansion into the arrays of the network, for one width of cell."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.expansion import Expansion, Table, home_of, penalty
from solvers.bounds.network import LEG, LOAD, PATH, STAGE, Cells, Network, Records
from solvers.bounds.stages import Load, Stage
from solvers.problem import NO_LIMIT, NO_ROAD


def network_of(expansion: Expansion, cells: Cells) -> Network:
    return _Wiring(expansion, cells).network()


class _Wiring:
    def __init__(self, expansion: Expansion, cells: Cells) -> None:
        self.day, self.problem = expansion, expansion.problem
        self.width, self.last_cell = cells.width, cells.last
        self.last_delay = -(-self.day.beyond // self.width)
        self.delays = np.minimum(self.day.most_delay // self.width, self.last_delay) + 1

    def network(self) -> Network:
        takes, take_counts = self._takes()
        gives, give_counts = self._gives()
        starts = Counter(
            (self.day.kind_of(truck), truck.start, home_of(truck), truck.available_from)
            for truck in self.day.fleet
        )
        start_legs = [self._setting_out(*start) for start in starts]
        take_counts += [1] * len(starts)
        give_counts += [len(given) for _, given in start_legs]
        loads = self._loads(len(starts))
        _tile(loads, "first_take", "end_take", take_counts)
        _tile(loads, "first_give", "end_give", give_counts)
        return Network(
            self._paths(list(starts.values())),
            self._stages(len(starts)),
            loads,
            np.concatenate([takes, *(taken for taken, _ in start_legs)]),
            np.concatenate([gives, *(given for _, given in start_legs)]),
            *self._multiplier_limits(),
        )

    def _paths(self, copies: list[int]) -> Records:
        problem, count = self.problem, len(self.problem.orders)
        paths = np.zeros(count + len(copies), dtype=PATH)
        _tile(paths, "first_stage", "end_stage", [*map(len, self.day.by_order), *[1] * len(copies)])
        paths["copies"] = [1] * count + copies
        paths["skip_cost"][:count] = [penalty(problem, o, o.volume) for o in problem.orders]
        per_cell = problem.costs.site_wait * self.width / 60
        paths["delay_cost"][:count] = [order.priority * per_cell for order in problem.orders]
        return paths

    def _stages(self, starts: int) -> Records:
        stages = np.zeros(len(self.day.stages) + starts, dtype=STAGE)
        loads = [len(stage.loads) for _, stage in self.day.stages] + [1] * starts
        _tile(stages, "first_load", "end_load", loads)
        delays = np.ones(len(stages), dtype=np.int64)
        np.maximum.at(delays, self.day.stage, self.delays[:, 0])
        stages["delays"], stages["offset"] = delays, np.cumsum(delays) - delays
        stages["slack"][: len(self.day.stages)] = [
            -(-s.slack // self.width) for _, s in self.day.stages
        ]
        return stages

    def _loads(self, starts: int) -> Records:
        number: dict[Stage | None, int] = {s: at for at, (_, s) in enumerate(self.day.stages)}
        every = [(index, stage, load) for index, stage in self.day.stages for load in stage.loads]
        loads = np.zeros(len(every) + starts, dtype=LOAD)
        loads["following"] = [number.get(load.following, -1) for *_, load in every] + [-1] * starts
        loads["stop_cost"][: len(every)] = [self._stop_cost(*each) for each in every]
        return loads

    def _stop_cost(self, index: int, stage: Stage, load: Load) -> float:
        order, missing = self.problem.orders[index], stage.left - load.volume
        if missing == 0:
            return 0.0
        return penalty(self.problem, order, missing) if order.allow_partial else math.inf

    def _takes(self) -> tuple[Records, list[int]]:
        plants = self.problem.plants
        on_time = self.day.due - self.day.lead
        opens = np.maximum(
            [plant.opens for plant in plants], self._first_arrivals()[self.day.kind[:, 0]]
        )
        first = np.clip((opens - on_time) // self.width, 0, self.last_delay)
        last_loading = np.array([plant.closes for plant in plants]) - self.day.loading
        most = last_loading + self.day.of_order("max_age") - self.day.pour - self.day.due
        end = np.minimum(self.delays, most // self.width + 1)
        cell = -((self.day.origin - on_time) // self.width)
        return self._legs(self.day.fresh, cell, first, end, self.day.out)

    def _first_arrivals(self) -> Table:
        """When a truck of each kind can first be at each plant, from its start or from a site."""
        starts = np.array([[order.start] for order in self.problem.orders])
        from_sites = (starts + self.problem.roads.from_site[:, : self.day.plants]).min(axis=0)
        first = np.tile(from_sites, (len(self.day.kinds), 1))
        for truck in self.day.fleet:
            row = first[self.day.kind_of(truck)]
            np.minimum(
                row, self._sets_out(truck.available_from) + self._drives(truck.start), out=row
            )
        return first

    def _gives(self) -> tuple[Records, list[int]]:
        until = np.full((len(self.day.kinds), self.day.places), -2 * NO_LIMIT)
        for truck in self.day.fleet:
            row = until[self.day.kind_of(truck)]
            places = [
                *range(self.day.plants),
                self.day.plants + self.day.homes.index(home_of(truck)),
            ]
            row[places] = np.maximum(row[places], truck.available_until)
        on_time = self.day.due + self.day.tail
        end = np.minimum(self.delays, (until[self.day.kind[:, 0]] - on_time) // self.width + 1)
        cell = (on_time + self.problem.buffer - self.day.origin) // self.width
        cell[:, self.day.plants :] = self.last_cell
        return self._legs(self.day.back < NO_ROAD, cell, np.zeros_like(end), end, self.day.back)

    def _legs(
        self, usable: NDArray[np.bool_], cell: Table, first: Table, end: Table, drive: Table
    ) -> tuple[Records, list[int]]:
        usable = usable & (first < end)
        legs = np.zeros(int(usable.sum()), dtype=LEG)
        legs["stock"] = (self.day.kind * self.day.places + np.arange(usable.shape[1]))[usable]
        legs["cell"], legs["first_delay"], legs["end_delay"] = (
            cell[usable],
            first[usable],
            end[usable],
        )
        legs["cost"] = self.problem.costs.travel * drive[usable] / 60
        return legs, usable.sum(axis=1).tolist()

    def _sets_out(self, available_from: int) -> int:
        return max(available_from, self.problem.now)

    def _drives(self, start: int | None) -> Table:
        if start is None:
            return np.zeros(self.day.plants, dtype=np.int64)
        return self.problem.roads.between[start, : self.day.plants]

    def _setting_out(
        self, kind: int, start: int | None, home: int, available_from: int
    ) -> tuple[Records, Records]:
        costs, stocks = self.problem.costs, kind * self.day.places
        taken = (
            stocks + self.day.plants + self.day.homes.index(home),
            self.last_cell,
            0,
            1,
            costs.truck,
        )
        leaves = self._sets_out(available_from) - self.day.origin
        given = [
            (
                stocks + plant,
                max(0, (leaves + drive) // self.width),
                0,
                1,
                costs.travel * drive / 60,
            )
            for plant, drive in enumerate(self._drives(start).tolist())
            if drive < NO_ROAD
        ]
        return np.array([taken], dtype=LEG), np.array(given, dtype=LEG)

    def _multiplier_limits(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Where driving is free it does not matter where trucks end, so that is left unpriced."""
        floor = np.zeros((self.day.stocks, self.last_cell + 1))
        ceiling = np.full_like(floor, np.inf)
        if self.problem.costs.travel:
            floor[:, -1] = -np.inf
        else:
            ceiling[:, -1] = 0.0
        return floor, ceiling


def _tile(records: Records, first: str, end: str, counts: list[int]) -> None:
    """Give the records consecutive ranges of these lengths."""
    records[end] = np.cumsum(counts)
    records[first] = records[end] - counts
