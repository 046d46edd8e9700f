"""Raises the bound by moving the prices of trucks.

A multiplier is the *rent* of one stock for one cell, and a price is the sum of the rents to come.
The best bound that any rents give is the optimum of the network's linear programme. Each rent
follows its own shortage, averaged and scaled as in Kingma and Ba's Adam, in ever shorter steps.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.bounds.network import Network, Records
from solvers.bounds.pricing import Branch, Pricing, Reals, new_pricing, price
from solvers.jit import entry, inlined
from solvers.stop import Stop

PROGRESS = np.dtype(
    [("bound", "f8"), ("stride", "f8"), ("usual_rent", "f8"), ("step", "i8"), ("steps", "i8")]
)
WORK_PER_CALL = 30_000_000
"""About 30 ms, after which the clock is read."""


class _State(NamedTuple):
    rents: Reals
    best: Reals
    mean: Reals
    """A running average of the shortages."""
    mean_square: Reals
    progress: Records


class Ascent:
    """Climbs on one network. `pricing` holds what the paths of the last climb did on average."""

    def __init__(self, network: Network, work: int, usual_rent: float) -> None:
        self.network = network
        self.pricing = new_pricing(network)
        self._usual_rent = usual_rent
        self._steps_per_call = max(1, WORK_PER_CALL // work)

    def climb(
        self, branch: Branch, rents: Reals, steps: int, stride: float, enough: float, stop: Stop
    ) -> tuple[float, Reals]:
        """The best bound met on the way, and its rents. It ends early on passing `enough`."""
        progress = np.array([(-np.inf, stride, self._usual_rent, 0, steps)], dtype=PROGRESS)
        # Any other order of the array would have the kernel compiled a second time.
        start = np.array(rents, np.float64, order="C")
        state = _State(start, start.copy(), np.zeros_like(start), np.zeros_like(start), progress)
        while progress[0]["step"] < steps and progress[0]["bound"] <= enough and stop.remaining:
            _climb(self.network, branch, self.pricing, state, enough, self._steps_per_call)
        rounding_error = 1e-11 * np.abs(state.best).sum()
        return float(progress[0]["bound"] - rounding_error), state.best


@entry
def _climb(
    network: Network, branch: Branch, pricing: Pricing, state: _State, enough: float, steps: int
) -> None:
    progress = state.progress[0]
    for _ in range(min(steps, progress.steps - progress.step)):
        _add_up(state.rents, pricing.prices)
        progress.step += 1
        weight = 2.0 / (progress.step + 1)
        _fade(pricing.load_use, 1.0 - weight)
        _fade(pricing.delay_use, 1.0 - weight)
        bound = price(network, branch, pricing, weight)
        if bound > progress.bound:
            progress.bound = bound
            _copy(state.rents, state.best)
            if bound > enough:
                return
        _move(network, state, pricing.shortage)


@inlined
def _add_up(rents: Reals, prices: Reals) -> None:
    for stock in range(rents.shape[0]):
        to_come = 0.0
        for cell in range(rents.shape[1] - 1, -1, -1):
            to_come += rents[stock, cell]
            prices[stock, cell] = to_come


@inlined
def _fade(average: Reals, kept: float) -> None:
    for index in range(len(average)):
        average[index] *= kept


@inlined
def _copy(source: Reals, copy: Reals) -> None:
    for stock in range(source.shape[0]):
        for cell in range(source.shape[1]):
            copy[stock, cell] = source[stock, cell]


@inlined
def _move(network: Network, state: _State, shortage: Reals) -> None:
    progress = state.progress[0]
    stride = progress.stride * (1.0 - progress.step / progress.steps) ** 2
    quickly, slowly = max(0.15, 1.0 / progress.step), max(0.05, 1.0 / progress.step)
    usual = 0.5 * progress.usual_rent
    for stock in range(len(shortage)):
        rents, mean, square = state.rents[stock], state.mean[stock], state.mean_square[stock]
        floor, ceiling = network.floor[stock], network.ceiling[stock]
        for cell in range(len(rents)):
            # The speck keeps averages from dwindling into subnormal numbers, which are very slow.
            short = shortage[stock, cell] + 1e-12
            mean[cell] += quickly * (short - mean[cell])
            square[cell] += slowly * (short * short - square[cell])
            length = stride * (usual + 0.2 * abs(rents[cell]))
            rent = rents[cell] + length * mean[cell] / np.sqrt(square[cell] + 0.1)
            rents[cell] = min(max(rent, floor[cell]), ceiling[cell])
