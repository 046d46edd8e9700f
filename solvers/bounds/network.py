"""The time-expanded relaxation, as arrays for compiled code.

Trucks of each kind are a *stock* at each plant, counted in cells of time. An order is a path of
loads through its stages; each load takes a truck from one stock and gives it back to another. No
stock may fall below zero, and each ends the day empty. Trucks that share a home also share a stock
there, and a truck's setting out is written as an order of one load, from that stock to a plant.

Times are rounded so that every valid plan stays feasible: a truck is taken as late and given back
as early as its cell allows. Bays, downtime, truck waits and `single_plant` are left out.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]


def record(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, np.int64) for name in whole.split()]
    return np.dtype([*fields, *((name, np.float64) for name in real.split())])


PATH = record("first_stage end_stage copies", "skip_cost delay_cost")
"""An order, or `copies` like trucks setting out. `delay_cost` is for each cell of delay."""

STAGE = record("first_load end_load offset delays slack")
"""Its `delays` cells of delay begin at `offset` in the tables of values."""

LOAD = record("following first_take end_take first_give end_give", "stop_cost")
"""`following` is a stage or -1, and `stop_cost` what it costs to end the order here."""

LEG = record("stock cell first_delay end_delay", "cost")
"""One way to take a truck or give it back: in `cell` plus the delay, for a range of delays."""


class Cells(NamedTuple):
    """How time is cut up."""

    width: int
    last: int
    exact: bool
    """Whether the width divides every time, so that rounding loses nothing."""
    work: int
    """About how many additions one pricing takes."""


class Network(NamedTuple):
    paths: Records
    """The orders by index, then the trucks."""
    stages: Records
    loads: Records
    takes: Records
    gives: Records
    floor: NDArray[np.float64]
    """The least multiplier, by stock and cell. The last cell stands for all later time."""
    ceiling: NDArray[np.float64]
