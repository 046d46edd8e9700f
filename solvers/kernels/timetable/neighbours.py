"""Neighbour lists: what lies near what, so that an iteration need not look at the whole day."""

from __future__ import annotations

import numpy as np

from solvers.kernels.records import WHOLE, Table
from solvers.kernels.timetable.tables import NEAR_ORDERS, NEAR_PLANTS
from solvers.problem import NO_ROAD, Problem


def neighbourhoods(
    problem: Problem, orders: Table, supplies: Table, drives: Table, heads: Table
) -> dict[str, Table]:
    """The fields of `Search` that say so."""
    return {
        "nearest_depot": drives.min(axis=1),
        "inward": _inward(supplies, drives),
        "local_plants": _local_plants(problem, supplies),
        "near_orders": _near_orders(problem, orders, supplies),
        "nearest_trucks": _nearest_trucks(drives[heads["exit"], : len(problem.plants)].T, heads),
    }


def _inward(supplies: Table, drives: Table) -> Table:
    from_place = np.ascontiguousarray(drives.T)
    inward = np.full((len(supplies), len(drives)), NO_ROAD, WHOLE)
    for supply in supplies.T[:NEAR_PLANTS]:
        np.minimum(inward, from_place[supply["plant"]] + supply["least_drive"][:, None], out=inward)
    return inward


def local_plant_count(problem: Problem) -> int:
    """As many plants as have about 64 trucks between them, and at least two."""
    return min(len(problem.plants), max(2, 64 * len(problem.plants) // len(problem.trucks)))


def _local_plants(problem: Problem, supplies: Table) -> Table:
    """For each order, the nearest two that may supply it, and the nearest of all other plants."""
    away = problem.roads.to_site.T.copy()
    np.put_along_axis(away, supplies["plant"][:, :2], -1, axis=1)
    return _smallest(away, local_plant_count(problem))


def _near_orders(problem: Problem, orders: Table, supplies: Table) -> Table:
    """For each order, those that begin about when it does, a short drive away."""
    apart = np.minimum(problem.roads.to_site, 2 * 3600).astype(WHOLE)[supplies["plant"][:, 0]]
    return _smallest(apart + np.abs(orders["start"][:, None] - orders["start"]), NEAR_ORDERS)


def _nearest_trucks(away: Table, heads: Table) -> Table:
    """Among trucks equally near, the last to come on shift goes first, to spare early ones."""
    shift = np.broadcast_to(-heads["free_at"], away.shape)
    return np.ascontiguousarray(np.lexsort((shift, away)), WHOLE)


def _smallest(distances: Table, count: int) -> Table:
    """For each row, the columns of its `count` smallest entries."""
    count = min(count, distances.shape[1])
    return np.ascontiguousarray(np.argpartition(distances, count - 1, axis=1)[:, :count], WHOLE)
