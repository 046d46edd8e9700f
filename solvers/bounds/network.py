"""The time-expanded network, a relaxation of the day, as arrays for compiled code.

A *node* is one kind of truck at one plant, and has a copy for each *cell* of time. An order is a
path of loads through its stages. Each load is a trip, which takes a truck from a node and a bay
from its plant, and brings the truck to another node or to its home. No node may have fewer than
zero trucks, each ends the day empty, and as many trucks come home as have set out.

Why every plan is such a flow: add one random part of a cell to all its times, and round them down.
What lay a whole number of cells apart still does, and any other gap becomes one of the two nearest.
So the network allows the nearest in the plan's favour. Each gap keeps its length on average, and so
does each cost of time; for some part of a cell, then, the flow costs no more than the plan.

Downtime, `single_plant`, pumps, and the rules on shifts but for their plain pay are left out.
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


PATH = record("first_stage end_stage last_delay", "skip_cost delay_cost refund")
"""An order. `delay_cost` is for each cell of delay, and `last_delay` stands for any longer one."""

STAGE = record("first_load end_load offset delays slack usual_delays")
"""Its `delays` cells of delay begin at `offset` in the tables of values. The loads before it may
lead to `usual_delays` of them with no wait."""

LOAD = record("following shift trip step delays", "cost stop_cost")
"""With no delay it is its `trip` at that `step`. `following` is a stage or -1, whose delay is
this load's plus `shift`, plus the wait. `stop_cost` is what it costs to end the order here."""

TRIP = record(
    "first_departure end_departure first_arrival end_arrival first_return end_return offset steps",
    "pay leaves",
)
"""The loads of an order that differ only by whole cells of time, or *steps*, and so share their
prices. These begin at `offset` in the table of trips. `pay` is for a cell of the driver's time,
and `leaves` is when the truck leaves the site at step 0, in cells."""

ARC = record("row cell end_step", "cost")
"""One way for a trip to depart, arrive or return home, in `cell` plus the step. A departure's
`row` is a loading, an arrival's is a node, and a return's is a home."""

LOADING = record("node bay cells first_cell end_cell is_rounded")
"""Loading at a node, in one of a range of cells, for so many `cells` of the plant's `bay`. If the
time from there to the pour is rounded, the first cell of waiting on site is free."""

CREW = record("home first_arrival end_arrival copies", "pay")
"""Like trucks, each of which may set out along one arc, to arrive in its `cell` or later."""


class Network(NamedTuple):
    paths: Records
    stages: Records
    loads: Records
    trips: Records
    departures: Records
    arrivals: Records
    returns: Records
    loadings: Records
    crews: Records
    starts: Records
    """The crews' arcs."""
    wait_cost: float
    """For a cell of a truck's wait on site."""
    pay: NDArray[np.float64]
    """By node, for a cell of a driver's time."""
    supply: NDArray[np.float64]
    """By row of the multipliers: the nodes, then the plants' bays, then the homes."""
    floor: NDArray[np.float64]
    """The least multiplier, by row and cell."""
    ceiling: NDArray[np.float64]
    first_free: NDArray[np.int64]
    """By row, the first cell whose multiplier may be other than 0."""
