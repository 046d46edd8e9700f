"""The time-expanded network, a relaxation of the day, as arrays for compiled code.

A *node* is one kind of truck at one plant, and has a copy for each *cell* of time. An order is a
path of loads through its stages. Each load has a departure arc, which takes a truck from a node,
and an arrival arc, which brings it to another. No node may have fewer than zero trucks, and each
ends the day empty. A home is a node too, and a truck's setting out is written as an order of one
load, from its home to a plant.

Times are rounded so that every valid plan stays feasible: a truck departs as late and arrives as
early as its cell allows. Bays, downtime, truck waits and `single_plant` are left out.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]


def record(whole: str, real: str = "") -> np.dtype[Any]:
    """A record type with these integer fields and then these floating-point ones."""
    fields = [(name, np.int64) for name in whole.split()]
    return np.dtype([*fields, *((name, np.float64) for name in real.split())])


PATH = record("first_stage end_stage copies", "skip_cost delay_cost")
"""An order, or `copies` like trucks setting out. `delay_cost` is for each cell of delay."""

STAGE = record("first_load end_load offset delays slack")
"""Its `delays` cells of delay begin at `offset` in the tables of values."""

LOAD = record("following first_departure end_departure first_arrival end_arrival", "stop_cost")
"""`following` is a stage or -1, and `stop_cost` what it costs to end the order here."""

ARC = record("node cell first_delay end_delay", "cost")
"""One way for a load to depart or to arrive: in `cell` plus the delay, for a range of delays."""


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
    departures: Records
    arrivals: Records
    floor: NDArray[np.float64]
    """The least multiplier, by node and cell. The last cell stands for all later time."""
    ceiling: NDArray[np.float64]
