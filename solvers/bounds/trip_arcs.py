"""The network's trips, with the arcs by which each departs, arrives and returns home."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.cells import Cells
from solvers.bounds.fleet_arcs import Fleet
from solvers.bounds.load_graph import LoadGraph
from solvers.bounds.load_tables import fits_loads
from solvers.bounds.network import ARC, LOADING, TRIP, Records
from solvers.derived.lead_tables import Table, lead_times, load_times, supplying
from solvers.problem import NO_ROAD, Problem


class TripArcs:
    """Its tables have a row for each trip, and a column for each plant or home."""

    def __init__(
        self, problem: Problem, fleet: Fleet, graph: LoadGraph, cells: Cells, delays: Table
    ) -> None:
        """`delays` is by load."""
        self._problem, self._fleet, self._cells = problem, fleet, cells
        loads, stages = graph.loads, graph.stages[graph.loads["stage"]]
        cell, phase = np.divmod(stages["due"] - cells.origin, cells.width)
        by_volume = any(p.rate for p in problem.plants) or any(
            o.plant_costs for o in problem.orders
        )
        volumes = loads["least_volume"] * by_volume
        same = [loads[name] for name in ("kind", "late", "pour", "least_pour")]
        models, self.of_load = _distinct([stages["order"], phase, volumes, *same])
        first, end = cell[models], np.zeros(len(models), np.int64)
        np.minimum.at(first, self.of_load, cell)
        self.step_of_load = cell - first[self.of_load]
        np.maximum.at(end, self.of_load, self.step_of_load + delays)

        self._load, self._order = loads[models][:, None], stages["order"][models]
        self._due = (first * cells.width + phase[models])[:, None]
        """At step 0, from the origin."""
        self._leaves = self._due + self._load["pour"] + self._of_order("wash")
        self.trips = np.zeros(len(models), TRIP)
        self.trips["steps"], self.trips["offset"] = end, np.cumsum(end) - end
        self.trips["pay"] = fleet.pay[self._load["kind"][:, 0]] * cells.width
        self.trips["leaves"] = self._leaves[:, 0] / cells.width
        self.departures, self.loadings = self._departures()
        self.arrivals, self.returns = self._arrivals(), self._returns()

    def _of_order(self, field: str) -> Table:
        column = np.array([[getattr(order, field)] for order in self._problem.orders])
        return np.asarray(column[self._order])

    def _steps_within(self, seconds: Table) -> Table:
        """How many steps lie within so long after step 0."""
        steps = np.where(seconds < 0, 0, -(-seconds // self._cells.width) + 1)
        return np.asarray(np.minimum(steps, self.trips["steps"][:, None]))

    def _departures(self) -> tuple[Records, Records]:
        problem, cells, load = self._problem, self._cells, self._load
        volume = load["least_volume"][:, 0]
        loading, lead = load_times(problem, volume), lead_times(problem, self._order, volume)
        margin = self._of_order("max_age") - lead - load["least_pour"]
        on_time = self._due + load["late"] - lead
        closes = np.array([plant.closes for plant in problem.plants]) - loading - cells.origin
        end = self._steps_within(closes + lead + margin - self._due)
        end *= supplying(problem)[self._order] & (margin >= 0)
        cost = problem.costs.travel * problem.roads.to_site.T[self._order] / 60
        cost += problem.costs.thin_margin * np.maximum(0, problem.safety - margin) / 60
        cost += dearer_plants(problem)[self._order] * load["least_volume"]
        loadings, rows = self._loadings(loading, closes, on_time % cells.width > 0, end > 0)
        cell = np.maximum(0, -(-on_time // cells.width))
        return self._arcs("departure", rows, cell, end, cost), loadings

    def _loadings(
        self, seconds: Table, closes: Table, is_rounded: Table, usable: NDArray[np.bool_]
    ) -> tuple[Records, Table]:
        """Those that the trips use, and which of them each does."""
        problem, fleet, cells = self._problem, self._fleet, self._cells
        plant = np.broadcast_to(np.arange(fleet.plants), usable.shape)
        node = self._load["kind"] * fleet.plants + plant
        has_queue = np.array(
            [counts_bays(problem) and p.bays < len(problem.trucks) for p in problem.plants]
        )
        opens = np.maximum([p.opens for p in problem.plants], fleet.first_arrivals).ravel()[node]
        columns = {
            "node": node,
            "bay": fleet.nodes + plant,
            "cells": seconds // cells.width * has_queue,
            "first_cell": np.clip((opens - cells.origin) // cells.width, 0, cells.last),
            "end_cell": np.clip(-(-closes // cells.width), 0, cells.last) + 1,
            "is_rounded": is_rounded & counts_bays(problem),
        }
        rows = np.zeros(usable.shape, np.int64)
        models, rows[usable] = _distinct([column[usable] for column in columns.values()])
        loadings = np.zeros(len(models), LOADING)
        for name, column in columns.items():
            loadings[name] = column[usable][models]
        return loadings, rows

    def _arrivals(self) -> Records:
        fleet, cells, kind = self._fleet, self._cells, self._load["kind"]
        taken = fleet.taken.from_site[self._order, : fleet.plants]
        driven = fleet.driven.from_site[self._order, : fleet.plants]
        until = fleet.until.max(axis=1)[kind] - cells.origin
        end = self._steps_within(until - self._leaves - taken) * (taken < NO_ROAD)
        cell = (self._leaves + taken + self._problem.buffer) // cells.width
        node = kind * fleet.plants + np.arange(fleet.plants)
        return self._arcs("arrival", node, cell, end, self._problem.costs.travel * driven / 60)

    def _returns(self) -> Records:
        fleet, kind = self._fleet, self._load["kind"]
        taken = fleet.taken.from_site[:, fleet.homes][self._order]
        driven = fleet.driven.from_site[:, fleet.homes][self._order]
        until = fleet.until[kind[:, 0]] - self._cells.origin
        end = self._steps_within(until - self._leaves - taken) * (taken < NO_ROAD)
        home = fleet.first_home + kind * len(fleet.homes) + np.arange(len(fleet.homes))
        cost = self._problem.costs.travel * driven / 60 + fleet.pay[kind] * taken
        return self._arcs("return", home, np.zeros_like(home), end, cost)

    def _arcs(self, name: str, row: Table, cell: Table, end: Table, cost: Table) -> Records:
        usable = end > 0
        arcs = np.zeros(int(usable.sum()), ARC)
        arcs["row"], arcs["cell"], arcs["end_step"] = row[usable], cell[usable], end[usable]
        arcs["cost"] = cost[usable]
        set_ranges(self.trips, name, usable.sum(axis=1))
        return arcs


def counts_bays(problem: Problem) -> bool:
    """Not with fitted loads, of which the network knows too little to say how long they wait."""
    return not fits_loads(problem)


def least_plant_costs(problem: Problem) -> NDArray[np.float64]:
    """By order, for a thousandth of volume."""
    orders = zip(problem.orders, problem.suppliers, strict=True)
    return np.array([min(map(o.plant_cost, plants), default=0.0) / 1000 for o, plants in orders])


def dearer_plants(problem: Problem) -> NDArray[np.float64]:
    """By order and plant, what a thousandth costs beyond that."""
    costs = np.zeros((len(problem.orders), len(problem.plants)))
    for index, order in enumerate(problem.orders):
        for plant, cost in order.plant_costs:
            costs[index, plant] = cost / 1000
    return costs - least_plant_costs(problem)[:, None]


def set_ranges(records: Records, name: str, counts: Table) -> None:
    """Give the records consecutive ranges of these lengths, as `first_name` and `end_name`."""
    records[f"end_{name}"] = np.cumsum(counts)
    records[f"first_{name}"] = records[f"end_{name}"] - counts


def _distinct(columns: list[Table]) -> tuple[Table, Table]:
    """The position of one of each distinct row, and for each row the number of its like."""
    order = np.lexsort(columns[::-1])
    is_new = np.ones(len(order), dtype=bool)
    is_new[1:] = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    numbers = np.empty_like(order)
    numbers[order] = np.cumsum(is_new) - 1
    return order[is_new], numbers
