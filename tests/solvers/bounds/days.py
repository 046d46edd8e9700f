"""Small days for the bounds' tests, and the network's bound alone."""

import math

import numpy as np

from solvers.bounds.cells import cells_of
from solvers.bounds.fleet_arcs import Fleet
from solvers.bounds.load_tables import load_tables_of
from solvers.bounds.network_builder import network_of
from solvers.bounds.pricing import every_plan
from solvers.bounds.subgradient import SubgradientMethod
from solvers.problem import PRESETS, Order, Plant, Problem, Roads, Truck
from solvers.stop import Stop


def day(orders, trucks, costs=PRESETS["max_volume"]):
    """Every drive takes ten minutes, loading no time, and a pour of 8 takes ten."""
    drives = np.full((1, len(orders)), 600)
    return Problem(
        (Plant("P", load_seconds=0),),
        tuple(Truck(f"T{index}", 8000, unload_seconds=600) for index in range(trucks)),
        tuple(orders),
        Roads(drives, drives.T, np.zeros((1, 1), dtype=np.int64)),
        costs=costs,
    )


def rush(count):
    """Orders of one load that must all be poured at once."""
    return [Order(f"O{index}", 8000, 0, latest_start=0) for index in range(count)]


def dual_of(tables, cells, truck):
    fleet = Fleet(tables)
    dual = SubgradientMethod(network_of(tables, fleet, cells), truck / cells.last)
    return dual, fleet.first_multipliers(cells)


def network_bound(problem, level=-1, iterations=300):
    """On the finest cells of a minute or more, or on those of that level."""
    tables = load_tables_of(problem)
    if tables is None:
        return 0.0
    grids = [cells for cells in cells_of(tables) if cells.width >= 60]
    dual, multipliers = dual_of(tables, grids[level], max(20, problem.costs.truck))
    branch = every_plan(dual.network)
    return dual.maximize(branch, multipliers, iterations, 0.5, math.inf, Stop())[0]
