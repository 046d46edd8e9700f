"""How the network cuts up time: coarsely at first, and then ever more finely."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.bounds.load_tables import LoadTables, fits_loads
from solvers.derived.lead_tables import lead_times, supplying
from solvers.problem import NO_ROAD

EARLY_MARGIN, LATE_MARGIN = 20 * 60, 2 * 3600
"""How long before the first loading is due, and after the last pour is, trucks are counted."""

WIDTHS = (600, 240, 120, 60, 30)
"""Seconds. Narrower cells add work for little gain."""

MOST_CELLS, MOST_STATES = 4000, 8_000_000
"""Limits on memory. A state is a stage in a cell, and takes 24 bytes."""

FITTED_STAGES = 4
"""Fitted loads have about so many times the stages of full ones."""


class Cells(NamedTuple):
    origin: int
    width: int
    last: int
    """This cell stands for all later time, and the first for all earlier time."""
    exact: bool
    """Whether the width divides the times of trips, so that rounding loses little."""


def cells_of(tables: LoadTables) -> list[Cells]:
    """From the widest to the narrowest, which is exact if any is."""
    problem = tables.problem
    rows = [
        (index, stage.due, stage.slack, load.volume, load.pour)
        for index, stage in tables.stages
        for load in stage.loads
    ]
    orders, due, slack, volume, pour = np.array(rows, dtype=np.int64).T
    ages, washes = np.array([(order.max_age, order.wash) for order in problem.orders]).T
    leads = lead_times(problem, orders, volume)
    supplied = supplying(problem)[orders]
    first = int(due.min())
    begins = (due[:, None] - np.minimum(leads, ages[orders, None]))[supplied].min(initial=first)
    ends = max(min((s.due + s.last_due) // 2, s.latest) for _, s in tables.stages) + LATE_MARGIN

    drives = problem.roads.from_site[problem.roads.from_site < NO_ROAD]
    times = [due - first, slack, pour + washes[orders] + problem.buffer, leads[supplied], drives]
    divisor = int(np.gcd.reduce(np.concatenate(times))) or WIDTHS[0]
    fitted = fits_loads(problem)
    widths = list(WIDTHS)
    if divisor >= WIDTHS[-1] and not fitted:
        widths = [width for width in widths if width >= 2 * divisor] + [divisor]
    stages = len(tables.stages) * (FITTED_STAGES if fitted else 1)
    narrowest = int(ends - begins) // min(MOST_CELLS, MOST_STATES // stages)
    widths = [width for width in widths if width >= narrowest] or [narrowest]
    step = widths[-1]
    origin = first - -(-(first - int(begins) + EARLY_MARGIN) // step) * step
    return [
        Cells(origin, width, max(2, (ends - origin) // width), width == divisor and not fitted)
        for width in widths
    ]
