"""Builds the time-expanded network of a problem."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.network import LEG, LOAD, PATH, STAGE, Cells, Network, Records
from solvers.bounds.stages import Load, Stage, stages_of
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Problem, Truck

MOST_LEGS = 600_000
MOST_STAGES = 12_000
OVERTIME = 2 * 3600
"""How long after the last pour is due trucks are still counted."""
LAST_PLANT = -1
"""The home of a truck that ends its day where it last loaded."""

Table = NDArray[np.int64]


def expansion_of(problem: Problem) -> Expansion | None:
    """None if trucks are already on the road, there is nothing to plan, or it is too large."""
    if problem.locks or any(truck.heading for truck in problem.trucks):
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


def _home(truck: Truck) -> int:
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
        self.homes = sorted({_home(truck) for truck in fleet})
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

    def _of_order(self, field: str) -> Table:
        return np.array([[getattr(order, field)] for order in self.problem.orders])[self.order]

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
        self.lead = self.loading + self.out + self._of_order("setup")
        self.fresh = supplies[self.order] & (self.lead + self.pour <= self._of_order("max_age"))
        to_plants = roads.from_site[:, : self.plants]
        to_supplier = np.where(supplies, to_plants, NO_ROAD).min(axis=1)
        to_homes = [to_supplier if h == LAST_PLANT else roads.from_site[:, h] for h in self.homes]
        self.back = np.column_stack([to_plants, *to_homes])[self.order]
        self.tail = self.pour + self._of_order("wash") + self.back

    def _measure_time(self) -> None:
        loaded = (self.due - self.lead)[self.fresh]
        self.origin = int(loaded.min(initial=self.due.min()))
        self.span = int(self.due.max()) + OVERTIME - self.origin
        # Beyond this delay all of an order's trips fall in the last cell, so delays are alike.
        longest_lead = int(self.lead[self.fresh].max(initial=0))
        self.beyond = self.origin + self.span + longest_lead - self._of_order("start")
        most = np.array([stage.most_delay for _, stage in self.stages])[self.stage, None]
        self.most_delay = np.minimum(most, self._of_order("finish_by") - self.due - self.pour)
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

    def network(self, cells: Cells) -> Network:
        self.width, self.last_cell = cells.width, cells.last
        self.last_delay = -(-self.beyond // self.width)
        self.delays = np.minimum(self.most_delay // self.width, self.last_delay) + 1
        takes, take_counts = self._takes()
        gives, give_counts = self._gives()
        starts = Counter(
            (self.kind_of(truck), truck.start, _home(truck), truck.available_from)
            for truck in self.fleet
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
        _tile(paths, "first_stage", "end_stage", [*map(len, self.by_order), *[1] * len(copies)])
        paths["copies"] = [1] * count + copies
        paths["skip_cost"][:count] = [penalty(problem, o, o.volume) for o in problem.orders]
        per_cell = problem.costs.site_wait * self.width / 60
        paths["delay_cost"][:count] = [order.priority * per_cell for order in problem.orders]
        return paths

    def _stages(self, starts: int) -> Records:
        stages = np.zeros(len(self.stages) + starts, dtype=STAGE)
        loads = [len(stage.loads) for _, stage in self.stages] + [1] * starts
        _tile(stages, "first_load", "end_load", loads)
        delays = np.ones(len(stages), dtype=np.int64)
        np.maximum.at(delays, self.stage, self.delays[:, 0])
        stages["delays"], stages["offset"] = delays, np.cumsum(delays) - delays
        stages["slack"][: len(self.stages)] = [-(-s.slack // self.width) for _, s in self.stages]
        return stages

    def _loads(self, starts: int) -> Records:
        number: dict[Stage | None, int] = {s: at for at, (_, s) in enumerate(self.stages)}
        every = [(index, stage, load) for index, stage in self.stages for load in stage.loads]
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
        on_time = self.due - self.lead
        opens = np.maximum(
            [plant.opens for plant in plants], self._first_arrivals()[self.kind[:, 0]]
        )
        first = np.clip((opens - on_time) // self.width, 0, self.last_delay)
        last_loading = np.array([plant.closes for plant in plants]) - self.loading
        most = last_loading + self._of_order("max_age") - self.pour - self.due
        end = np.minimum(self.delays, most // self.width + 1)
        cell = -((self.origin - on_time) // self.width)
        return self._legs(self.fresh, cell, first, end, self.out)

    def _first_arrivals(self) -> Table:
        """When a truck of each kind can first be at each plant, from its start or from a site."""
        starts = np.array([[order.start] for order in self.problem.orders])
        from_sites = (starts + self.problem.roads.from_site[:, : self.plants]).min(axis=0)
        first = np.tile(from_sites, (len(self.kinds), 1))
        for truck in self.fleet:
            row = first[self.kind_of(truck)]
            np.minimum(
                row, self._sets_out(truck.available_from) + self._drives(truck.start), out=row
            )
        return first

    def _gives(self) -> tuple[Records, list[int]]:
        until = np.full((len(self.kinds), self.places), -2 * NO_LIMIT)
        for truck in self.fleet:
            row = until[self.kind_of(truck)]
            places = [*range(self.plants), self.plants + self.homes.index(_home(truck))]
            row[places] = np.maximum(row[places], truck.available_until)
        on_time = self.due + self.tail
        end = np.minimum(self.delays, (until[self.kind[:, 0]] - on_time) // self.width + 1)
        cell = (on_time + self.problem.buffer - self.origin) // self.width
        cell[:, self.plants :] = self.last_cell
        return self._legs(self.back < NO_ROAD, cell, np.zeros_like(end), end, self.back)

    def _legs(
        self, usable: NDArray[np.bool_], cell: Table, first: Table, end: Table, drive: Table
    ) -> tuple[Records, list[int]]:
        usable = usable & (first < end)
        legs = np.zeros(int(usable.sum()), dtype=LEG)
        legs["stock"] = (self.kind * self.places + np.arange(usable.shape[1]))[usable]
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
            return np.zeros(self.plants, dtype=np.int64)
        return self.problem.roads.between[start, : self.plants]

    def _setting_out(
        self, kind: int, start: int | None, home: int, available_from: int
    ) -> tuple[Records, Records]:
        costs, stocks = self.problem.costs, kind * self.places
        taken = (stocks + self.plants + self.homes.index(home), self.last_cell, 0, 1, costs.truck)
        leaves = self._sets_out(available_from) - self.origin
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
        floor = np.zeros((self.stocks, self.last_cell + 1))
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
