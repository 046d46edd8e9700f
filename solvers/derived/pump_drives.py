"""`solvers.pump_tours.pump_drive` for many places at once, as an array."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from solvers.problem import NO_ROAD, Problem


def pump_drives(problem: Problem, depots: list[int], sites: list[int]) -> NDArray[np.int64]:
    """From each to each of these depots and then the sites of these orders."""
    roads, plants, count = problem.roads, len(problem.plants), len(depots)
    outward = np.vstack([roads.between[depots], roads.from_site[sites]])
    drives = np.full((len(outward),) * 2, NO_ROAD)
    drives[:, :count] = outward[:, depots]
    if own := problem.pump_roads:
        known = [count + n for n, site in enumerate(sites) if site in own.rows]
        rows = [own.rows[site] for site in sites if site in own.rows]
        drives[:count, known] = own.from_depot[np.ix_(depots, rows)]
        drives[np.ix_(known, known)] = own.across[np.ix_(rows, rows)]
    onward = np.hstack([roads.between[:plants, depots], roads.to_site[:, sites]])
    for row in np.flatnonzero((drives >= NO_ROAD).any(axis=1)):
        missing = drives[row] >= NO_ROAD
        by_a_plant = (outward[row, :plants, None] + onward[:, missing]).min(axis=0)
        drives[row, missing] = np.minimum(by_a_plant, NO_ROAD)
    np.fill_diagonal(drives, 0)
    return drives
