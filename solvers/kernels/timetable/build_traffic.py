"""Lays out the road clock, and an index into it by time."""

from __future__ import annotations

import numpy as np

from solvers.kernels.records import WHOLE, WIDE, Table
from solvers.kernels.timetable import tables
from solvers.problem import NO_LIMIT, Traffic

MOST_CELLS = 1024
"""Few enough to stay in the processor's cache, and so many that few hold a change of speed."""


def lay_clock(traffic: Traffic) -> tuple[Table, Table, int]:
    """`Search.clock`, `Search.clock_cells`, and the log of a cell's width."""
    never = (8 * NO_LIMIT, np.iinfo(WIDE).max, 1)
    clock = np.array([*zip(*traffic.clock, strict=True), never], tables.STRETCH)
    starts = clock["start"][:-1]
    bits = (int(starts[-1] - starts[0]) // MOST_CELLS).bit_length()
    times = np.arange(starts[0], starts[-1] + (1 << bits), 1 << bits)
    return clock, (np.searchsorted(starts, times, "right") - 1).astype(WHOLE), bits
