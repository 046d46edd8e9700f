"""Subgradient ascent on the Lagrangian dual of the network, whose limits on trucks are relaxed.

Each node and cell has a Lagrange multiplier for "no more trucks have left than have arrived". The
price of a truck there is the sum of the multipliers from that cell on. A plant's bays have one for
each cell too, and a home has one. The best bound that any multipliers give is the optimum of the
network's linear programme. Each follows its own component of the subgradient, averaged and scaled
as in Adam (Kingma and Ba 2015), with a falling step size.
"""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from solvers.bounds.network import Network, Records, record
from solvers.bounds.paths import price
from solvers.bounds.pricing import Branch, Pricing, Reals, lesser, new_pricing
from solvers.bounds.trip_prices import find_steps
from solvers.jit import entry, inlined
from solvers.stop import Stop

PROGRESS = record("done iterations", "bound step_size scale")

SECONDS_PER_CALL = 0.02
"""After about this long the clock is read."""

MEAN_RATE, SQUARE_RATE = 0.06, 0.045
"""Adam's 1 - β1 and 1 - β2. They are high, since a run may have only tens of iterations."""

DAMPING = 0.05
"""Adam's ε, in trucks squared. It keeps a component that is nearly 0 from taking a full step."""

OWN_SHARE, LAST_SHARE = 0.6, 0.06
"""A full step is the scale plus this share of the multiplier, so that a peak can grow fast.

The share is less for the last cell, whose multiplier shifts all the prices of its node.
"""

SUBNORMAL_GUARD = 1e-12
"""Added to each component, lest its averages decay into subnormal numbers, which are very slow."""

ROUNDING_ERROR = 1e-11
"""Taken off a bound for each unit of the multipliers, whose sums cancel only approximately."""


class State(NamedTuple):
    multipliers: Reals
    best: Reals
    mean: Reals
    """A running average of the subgradients."""
    mean_square: Reals
    progress: Records


class SubgradientMethod:
    """For one network. `pricing` holds the average of the paths of the last `maximize`."""

    def __init__(self, network: Network, scale: float) -> None:
        """`scale` is the size of a typical multiplier."""
        self.network = network
        self.pricing = new_pricing(network)
        self.seconds = SECONDS_PER_CALL
        """What an iteration has lately taken."""
        self._scale = scale

    def maximize(
        self,
        branch: Branch,
        multipliers: Reals,
        iterations: int,
        step_size: float,
        target: float,
        stop: Stop,
    ) -> tuple[float, Reals]:
        """The best bound met on the way, and its multipliers. It ends early on passing `target`."""
        state = self.begin(multipliers, iterations, step_size)
        self.advance(branch, state, iterations, target, stop)
        return _safe(state), state.best

    def begin(self, multipliers: Reals, iterations: int, step_size: float) -> State:
        progress = np.array([(0, iterations, -np.inf, step_size, self._scale)], dtype=PROGRESS)
        # Any other order of the array would have the kernel compiled a second time.
        start = np.array(multipliers, np.float64, order="C")
        self.pricing.load_use[:] = self.pricing.delay_use[:] = 0.0
        return State(start, start.copy(), np.zeros_like(start), np.zeros_like(start), progress)

    def advance(self, branch: Branch, state: State, count: int, target: float, stop: Stop) -> None:
        """By so many of the state's iterations."""
        so_far = state.progress[0]
        end = min(so_far["done"] + count, so_far["iterations"])
        while so_far["done"] < end and so_far["bound"] <= target and stop.remaining:
            began, done = time.monotonic(), int(so_far["done"])
            count = min(1 + int(SECONDS_PER_CALL / self.seconds), int(end) - done)
            _iterate(self.network, branch, self.pricing, state, target, count)
            self.seconds = max(1e-6, (time.monotonic() - began) / (so_far["done"] - done))

    def bound_at(self, branch: Branch, multipliers: Reals) -> float:
        state = self.begin(multipliers, 1, 0.0)
        _iterate(self.network, branch, self.pricing, state, np.inf, 1)
        return _safe(state)


def _safe(state: State) -> float:
    return float(state.progress[0]["bound"] - ROUNDING_ERROR * np.abs(state.best).sum())


@entry
def _iterate(
    network: Network, branch: Branch, pricing: Pricing, state: State, target: float, count: int
) -> None:
    progress = state.progress[0]
    find_steps(network, branch, pricing)
    for _ in range(count):
        _set_prices(network, state.multipliers, pricing.prices)
        progress.done += 1
        # The average weighs each iteration by its number, since later prices are better.
        weight = 2.0 * progress.done / (progress.iterations * (progress.iterations + 1))
        bound = price(network, branch, pricing, weight)
        if bound > progress.bound:
            progress.bound = bound
            _copy(state.multipliers, state.best)
            if bound > target:
                return
        _step(network, state, pricing.subgradient)


@inlined
def _set_prices(network: Network, multipliers: Reals, prices: Reals) -> None:
    for node in range(multipliers.shape[0]):
        to_come = 0.0
        for cell in range(multipliers.shape[1] - 1, max(0, network.first_free[node] - 1) - 1, -1):
            to_come += multipliers[node, cell]
            prices[node, cell] = to_come


@inlined
def _copy(source: Reals, copy: Reals) -> None:
    for node in range(source.shape[0]):
        for cell in range(source.shape[1]):
            copy[node, cell] = source[node, cell]


@inlined
def _step(network: Network, state: State, subgradient: Reals) -> None:
    """Move each multiplier along its component, and project it back within its limits."""
    progress = state.progress[0]
    step_size = progress.step_size * (1.0 - progress.done / progress.iterations)
    mean_rate = max(MEAN_RATE, 1.0 / progress.done)
    square_rate = max(SQUARE_RATE, 1.0 / progress.done)
    scale, last = progress.scale, subgradient.shape[1] - 1
    for node in range(len(subgradient)):
        first = network.first_free[node]
        row, components = state.multipliers[node, first:], subgradient[node, first:]
        mean, square = state.mean[node, first:], state.mean_square[node, first:]
        floor, ceiling = network.floor[node, first:], network.ceiling[node, first:]
        for cell in range(len(row)):
            component = components[cell] + SUBNORMAL_GUARD
            mean[cell] += mean_rate * (component - mean[cell])
            square[cell] += square_rate * (component * component - square[cell])
            share = OWN_SHARE if cell < last - first else LAST_SHARE
            length = step_size * (scale + share * abs(row[cell]))
            moved = row[cell] + length * mean[cell] / np.sqrt(square[cell] + DAMPING)
            row[cell] = lesser(-lesser(-moved, -floor[cell]), ceiling[cell])
