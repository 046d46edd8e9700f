"""Builds the time-expanded network from the load tables, for one width of cell."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.cells import Cells
from solvers.bounds.fleet_arcs import Fleet
from solvers.bounds.load_graph import LoadGraph, load_graph
from solvers.bounds.load_tables import LoadTables
from solvers.bounds.network import LOAD, PATH, STAGE, Network, Records
from solvers.bounds.trip_arcs import TripArcs, counts_bays, least_plant_costs, set_ranges
from solvers.cost import shortfall_cost
from solvers.derived.lead_tables import Table
from solvers.derived.times import lead_time
from solvers.problem import Problem


def network_of(tables: LoadTables, fleet: Fleet, cells: Cells) -> Network:
    problem, graph = tables.problem, load_graph(tables, cells.width)
    paths = _paths(problem, graph, cells)
    delays = _delays(problem, graph, cells, paths)
    arcs = TripArcs(problem, fleet, graph, cells, delays)
    loads, slack = _loads(problem, graph, cells)
    loads["trip"], loads["step"], loads["delays"] = arcs.of_load, arcs.step_of_load, delays
    supply = np.zeros(fleet.rows)
    supply[fleet.nodes : fleet.first_home] = [
        min(p.bays, len(problem.trucks)) for p in problem.plants
    ]
    floor, ceiling, first_free = _multiplier_limits(problem, fleet, cells, arcs.loadings)
    return Network(
        paths,
        _stages(graph, cells, delays, slack),
        loads,
        arcs.trips,
        arcs.departures,
        arcs.arrivals,
        arcs.returns,
        arcs.loadings,
        *fleet.crews(cells),
        problem.costs.truck_wait * cells.width / 60 * counts_bays(problem),
        np.repeat(fleet.pay, fleet.plants) * cells.width,
        supply,
        floor,
        ceiling,
        first_free,
    )


def _paths(problem: Problem, graph: LoadGraph, cells: Cells) -> Records:
    orders, paths = problem.orders, np.zeros(len(problem.orders), PATH)
    set_ranges(paths, "stage", np.bincount(graph.stages["order"]))
    paths["skip_cost"] = [
        shortfall_cost(problem.costs, o, o.volume * (not o.withdrawn)) for o in orders
    ]
    paths["delay_cost"], paths["refund"] = np.multiply(graph.wait_costs, cells.width), graph.refunds
    ends = cells.origin + cells.last * cells.width + _longest_leads(problem)
    paths["last_delay"] = np.maximum(0, -(([o.start for o in orders] - ends) // cells.width))
    return paths


def _longest_leads(problem: Problem) -> Table:
    """By order, of a load that is not too old."""
    largest = max(truck.capacity for truck in problem.trucks)
    return np.array(
        [
            min(
                order.max_age,
                max((lead_time(problem, p, index, largest) for p in plants), default=0),
            )
            for index, (order, plants) in enumerate(
                zip(problem.orders, problem.suppliers, strict=True)
            )
        ]
    )


def _delays(problem: Problem, graph: LoadGraph, cells: Cells, paths: Records) -> Table:
    """By load, how many cells of delay it may have."""
    stages = graph.stages[graph.loads["stage"]]
    finish_by = np.array([order.finish_by for order in problem.orders])[stages["order"]]
    most = np.minimum(stages["latest"], finish_by - graph.loads["pour"]) - stages["due"]
    last = np.minimum(-(-most // cells.width), paths["last_delay"][stages["order"]])
    return np.where(most < 0, 0, last + 1)


def _loads(problem: Problem, graph: LoadGraph, cells: Cells) -> tuple[Records, Table]:
    """With the seconds by which their rounded shifts add to each stage's slack."""
    given, stages = graph.loads, graph.stages
    loads, order = np.zeros(len(given), LOAD), stages["order"][given["stage"]]
    later = stages["due"][given["stage"]] + given["gap"] - stages["due"][given["following"]]
    loads["shift"], rest = np.divmod(later * (given["following"] >= 0), cells.width)
    loads["following"], loads["stop_cost"] = given["following"], given["stop_cost"]
    loads["cost"] = least_plant_costs(problem)[order] * given["volume"]
    # What is rounded off a shift would be charged as a wait.
    loads["cost"] -= np.array(graph.wait_costs)[order] * rest
    slack = np.zeros(len(stages), np.int64)
    np.maximum.at(slack, given["following"], rest)
    return loads, slack


def _stages(graph: LoadGraph, cells: Cells, delays: Table, slack: Table) -> Records:
    given, stages = graph.stages, np.zeros(len(graph.stages), STAGE)
    set_ranges(stages, "load", np.bincount(graph.loads["stage"], minlength=len(stages)))
    longest = np.ones(len(stages), np.int64)
    np.maximum.at(longest, graph.loads["stage"], delays)
    stages["delays"], stages["offset"] = longest, np.cumsum(longest) - longest
    stages["slack"] = -(-(given["slack"] + slack) // cells.width)
    stages["usual_delays"] = (given["last_due"] - given["due"]) // cells.width + 1
    return stages


def _multiplier_limits(
    problem: Problem, fleet: Fleet, cells: Cells, loadings: Records
) -> tuple[NDArray[np.float64], NDArray[np.float64], Table]:
    """Where driving is free it does not matter where trucks end, so that is left unpriced."""
    floor = np.zeros((fleet.rows, cells.last + 1))
    ceiling, first_free = np.full_like(floor, np.inf), np.full(fleet.rows, cells.last)
    if problem.costs.travel or fleet.pay.any():
        floor[:, -1] = -np.inf
    else:
        ceiling[:, -1] = 0.0
    first_free[: fleet.nodes] = 0
    first_free[loadings["bay"][loadings["cells"] > 0]] = 1
    bays = slice(fleet.nodes, fleet.first_home)
    floor[bays, -1] = ceiling[bays, -1] = 0.0
    return floor, ceiling, first_free
