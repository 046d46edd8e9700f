"""Subgradient ascent on the Lagrangian dual of the network, whose limits on trucks are relaxed.

Each node and cell has a Lagrange multiplier for "no more trucks have left than have arrived". The
price of a truck there is the sum of the multipliers from that cell on. The best bound that any
multipliers give is the optimum of the network's linear programme. Each follows its own component
of the subgradient, averaged and scaled as in Adam (Kingma and Ba 2015), with a falling step size.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.bounds.network import Network, Records, record
from solvers.bounds.pricing import Branch, Pricing, Reals, new_pricing, price
from solvers.jit import entry, inlined
from solvers.stop import Stop

PROGRESS = record("done iterations", "bound step_size scale")

WORK_PER_CALL = 30_000_000
"""About 30 ms, after which the clock is read."""

MEAN_RATE, SQUARE_RATE = 0.15, 0.05
"""Adam's 1 - β1 and 1 - β2. They are high, since a run may have only tens of iterations."""

DAMPING = 0.1
"""Adam's ε, in trucks squared. It keeps a component that is nearly 0 from taking a full step."""

SCALE_SHARE, OWN_SHARE = 0.5, 0.2
"""A full step is these shares of the scale and of the multiplier, so that a peak can grow fast."""

SUBNORMAL_GUARD = 1e-12
"""Added to each component, lest its averages decay into subnormal numbers, which are very slow."""

ROUNDING_ERROR = 1e-11
"""Taken off a bound for each unit of the multipliers, whose sums cancel only approximately."""


class _State(NamedTuple):
    multipliers: Reals
    best: Reals
    mean: Reals
    """A running average of the subgradients."""
    mean_square: Reals
    progress: Records


class SubgradientMethod:
    """For one network. `pricing` holds the average of the paths of the last `maximize`."""

    def __init__(self, network: Network, work: int, scale: float) -> None:
        """`work` is that of one pricing, and `scale` the size of a typical multiplier."""
        self.network = network
        self.pricing = new_pricing(network)
        self._scale = scale
        self._per_call = max(1, WORK_PER_CALL // work)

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
        progress = np.array([(0, iterations, -np.inf, step_size, self._scale)], dtype=PROGRESS)
        # Any other order of the array would have the kernel compiled a second time.
        start = np.array(multipliers, np.float64, order="C")
        state = _State(start, start.copy(), np.zeros_like(start), np.zeros_like(start), progress)
        so_far = progress[0]
        while so_far["done"] < iterations and so_far["bound"] <= target and stop.remaining:
            _iterate(self.network, branch, self.pricing, state, target, self._per_call)
        return float(so_far["bound"] - ROUNDING_ERROR * np.abs(state.best).sum()), state.best


@entry
def _iterate(
    network: Network, branch: Branch, pricing: Pricing, state: _State, target: float, count: int
) -> None:
    progress = state.progress[0]
    for _ in range(min(count, progress.iterations - progress.done)):
        _set_prices(state.multipliers, pricing.prices)
        progress.done += 1
        # The average weighs each iteration by its number, since later prices are better.
        weight = 2.0 / (progress.done + 1)
        _multiply(pricing.load_use, 1.0 - weight)
        _multiply(pricing.delay_use, 1.0 - weight)
        bound = price(network, branch, pricing, weight)
        if bound > progress.bound:
            progress.bound = bound
            _copy(state.multipliers, state.best)
            if bound > target:
                return
        _step(network, state, pricing.subgradient)


@inlined
def _set_prices(multipliers: Reals, prices: Reals) -> None:
    for node in range(multipliers.shape[0]):
        to_come = 0.0
        for cell in range(multipliers.shape[1] - 1, -1, -1):
            to_come += multipliers[node, cell]
            prices[node, cell] = to_come


@inlined
def _multiply(array: Reals, factor: float) -> None:
    for index in range(len(array)):
        array[index] *= factor


@inlined
def _copy(source: Reals, copy: Reals) -> None:
    for node in range(source.shape[0]):
        for cell in range(source.shape[1]):
            copy[node, cell] = source[node, cell]


@inlined
def _step(network: Network, state: _State, subgradient: Reals) -> None:
    """Move each multiplier along its component, and project it back within its limits."""
    progress = state.progress[0]
    step_size = progress.step_size * (1.0 - progress.done / progress.iterations) ** 2
    mean_rate = max(MEAN_RATE, 1.0 / progress.done)
    square_rate = max(SQUARE_RATE, 1.0 / progress.done)
    least_step = SCALE_SHARE * progress.scale
    for node in range(len(subgradient)):
        row, mean, square = state.multipliers[node], state.mean[node], state.mean_square[node]
        floor, ceiling = network.floor[node], network.ceiling[node]
        for cell in range(len(row)):
            component = subgradient[node, cell] + SUBNORMAL_GUARD
            mean[cell] += mean_rate * (component - mean[cell])
            square[cell] += square_rate * (component * component - square[cell])
            length = step_size * (least_step + OWN_SHARE * abs(row[cell]))
            moved = row[cell] + length * mean[cell] / np.sqrt(square[cell] + DAMPING)
            row[cell] = min(max(moved, floor[cell]), ceiling[cell])
