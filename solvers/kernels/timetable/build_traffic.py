"""Lays out the road clock, and the cells by which a time is looked up on it."""

from __future__ import annotations

import numpy as np

from solvers.kernels.records import WIDE, Row, Table, table
from solvers.kernels.timetable import tables
from solvers.problem import NO_LIMIT, Traffic

MOST_CELLS = 1024
"""Few enough to stay in the processor's cache, and so many that few hold a change of speed."""


def lay_clock(traffic: Traffic, usual_drive: float, day: Row) -> dict[str, Table]:
    """`Search.clock` and `Search.cells`. The day's fields on them are filled in."""
    starts, never = traffic.clock.starts, (8 * NO_LIMIT, np.iinfo(WIDE).max, 1)
    drive = max(60.0, usual_drive)
    first = starts[0] - int(2 * drive)
    bits = day["cell_bits"] = ((starts[-1] - first) // MOST_CELLS).bit_length()
    cells = np.arange(first >> bits, (starts[-1] >> bits) + 2)
    day["first_cell"], day["last_cell"], times = cells[0], len(cells) - 1, cells << bits
    leaves = times + (1 << bits) / 2
    takes = traffic.arrivals(leaves, np.array(drive)) - leaves
    return {
        "clock": np.array([*zip(*traffic.clock, strict=True), never], tables.STRETCH),
        "cells": table(
            tables.CELL,
            len(cells),
            stretch=np.maximum(0, np.searchsorted(starts, times, "right") - 1),
            slowing=takes / drive / traffic.least_factor,
        ),
    }
