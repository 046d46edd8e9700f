"""The tables of the Lagrangian subproblem, in which each order and each truck is on its own.

A truck has a price by node and cell, and so has a bay. Whatever the prices, provided that a truck's
do not rise with time, the cheapest paths cost no more in all than any plan. So every pricing is a
valid bound, however far from the best prices it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.network import Network
from solvers.jit import inlined

Reals = NDArray[np.float64]
Wholes = NDArray[np.int64]


class Branch(NamedTuple):
    """The part of all plans that a bound speaks of."""

    required: NDArray[np.bool_]
    """By path: it may not be skipped."""
    barred: NDArray[np.bool_]
    """By load."""
    first_delay: Wholes
    """By stage."""
    end_delay: Wholes


def every_plan(network: Network) -> Branch:
    return Branch(
        required=np.zeros(len(network.paths), dtype=bool),
        barred=np.zeros(len(network.loads), dtype=bool),
        first_delay=np.zeros(len(network.stages), dtype=np.int64),
        end_delay=network.stages["delays"].copy(),
    )


class Pricing(NamedTuple):
    prices: Reals
    """By row and cell: the sum of the multipliers from that cell on."""
    subgradient: Reals
    """By row and cell: what the cheapest paths have taken by then, less what there is."""
    loadings: Reals
    """By loading and cell: the least price of a truck that is to pour as if loaded then."""
    best_start: Wholes
    """By node and cell: the best cell, from that one on, for a paid driver to begin in."""
    steps: Wholes
    """By trip: the first step that the branch can reach, and the end of them."""
    trips: Reals
    """By trip and step: its cost and prices, by its cheapest arcs."""
    values: Reals
    """By stage and delay: the least cost of the rest of the order."""
    onward: Reals
    """As `values`, by the delay with which the pour is due."""
    scratch: Reals
    """Two rows, by cell, step or delay."""
    waits: Wholes
    """By path: how far the cheapest goes beyond its stages' usual delays."""
    load_use: Reals
    """By load: how often it has been chosen, each time with a weight."""
    delay_use: Reals
    """As `load_use`, by stage and delay."""


def new_pricing(network: Network) -> Pricing:
    delays, steps = network.stages["delays"], network.trips["steps"]
    states, cells = int(delays.sum()), network.floor.shape[1]
    return Pricing(
        prices=np.zeros_like(network.floor),
        subgradient=np.zeros_like(network.floor),
        loadings=np.zeros((len(network.loadings), cells)),
        best_start=np.zeros((len(network.pay), cells), dtype=np.int64),
        steps=np.zeros((len(steps), 2), dtype=np.int64),
        trips=np.zeros(int(steps.sum())),
        values=np.zeros(states),
        onward=np.zeros(states),
        scratch=np.zeros((2, max(cells, int(steps.max(initial=0)), int(delays.max())))),
        waits=np.zeros(len(network.paths), dtype=np.int64),
        load_use=np.zeros(len(network.loads)),
        delay_use=np.zeros(states),
    )


@inlined
def fill(array: Reals, value: float) -> None:
    for index in range(len(array)):
        array[index] = value


@inlined
def lesser(one: float, other: float) -> float:
    """Unlike `min`, which minds NaN, this is one instruction for a whole vector."""
    return one if one < other else other
