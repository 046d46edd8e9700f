"""The cheapest path of every order, given a price for a truck at each stock and time.

Whatever the prices, provided that they do not rise with time, these paths cost no more in all than
any plan. So every pricing is a valid bound, however far from the best prices it is.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.network import Network, Records
from solvers.jit import inlined, kernel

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
    """By stock and cell."""
    shortage: Reals
    """By stock and cell: trucks that the cheapest paths have taken and not been given."""
    values: Reals
    """By stage and delay: the least cost of the rest of the order."""
    onward: Reals
    """As `values`, by the delay of the pour before."""
    choices: Wholes
    """As `values`: the load that gives it."""
    taking: Reals
    giving: Reals
    load_use: Reals
    """By load: a running average of how often it is chosen."""
    delay_use: Reals
    """As `load_use`, by stage and delay."""


def new_pricing(network: Network) -> Pricing:
    delays = network.stages["delays"]
    states, longest = int(delays.sum()), int(delays.max())
    return Pricing(
        prices=np.zeros_like(network.floor),
        shortage=np.zeros_like(network.floor),
        values=np.zeros(states),
        onward=np.zeros(states),
        choices=np.zeros(states, dtype=np.int64),
        taking=np.zeros(longest),
        giving=np.zeros(longest),
        load_use=np.zeros(len(network.loads)),
        delay_use=np.zeros(states),
    )


@kernel
def price(network: Network, branch: Branch, pricing: Pricing, weight: float) -> float:
    """The bound at `pricing.prices`. The paths are added to the averages with `weight`."""
    shortage = pricing.shortage
    for stock in range(len(shortage)):
        _fill(shortage[stock], 0.0)
    total = 0.0
    for index in range(len(network.paths)):
        path = network.paths[index]
        for stage in range(path.end_stage - 1, path.first_stage - 1, -1):
            _value_stage(network, branch, pricing, stage, path.delay_cost)
        first = network.stages[path.first_stage]
        delay = _cheapest(pricing.values, first, 0, first.delays)
        cost = pricing.values[first.offset + delay]
        if cost > path.skip_cost and not branch.required[index]:
            cost = path.skip_cost
        elif cost < np.inf:
            _follow(network, pricing, path, delay, weight)
        total += path.copies * cost
    for stock in range(len(shortage)):
        row = shortage[stock]
        for cell in range(1, len(row)):
            row[cell] += row[cell - 1]
    return total


@inlined
def _fill(array: Reals, value: float) -> None:
    for index in range(len(array)):
        array[index] = value


@inlined
def _value_stage(
    network: Network, branch: Branch, pricing: Pricing, index: int, delay_cost: float
) -> None:
    stage = network.stages[index]
    values = pricing.values[stage.offset : stage.offset + stage.delays]
    first, end = branch.first_delay[index], branch.end_delay[index]
    _fill(values, np.inf)
    for number in range(stage.first_load, stage.end_load):
        if branch.barred[number]:
            continue
        load = network.loads[number]
        takes, gives = network.takes, network.gives
        _price_legs(
            takes, load.first_take, load.end_take, pricing.prices, 1.0, pricing.taking[:end]
        )
        _price_legs(
            gives, load.first_give, load.end_give, pricing.prices, -1.0, pricing.giving[:end]
        )
        following = network.stages[max(load.following, 0)]
        reach = following.delays if load.following >= 0 else 0
        for delay in range(first, end):
            rest = load.stop_cost + delay_cost * delay
            if delay < reach:
                rest = min(rest, pricing.onward[following.offset + delay])
            value = rest + pricing.taking[delay] + pricing.giving[delay]
            if value < values[delay]:
                values[delay] = value
                pricing.choices[stage.offset + delay] = number
    _least_ahead(values, stage.slack, pricing.onward[stage.offset : stage.offset + stage.delays])


@kernel
def _price_legs(
    legs: Records, first: int, end: int, prices: Reals, sign: float, out: Reals
) -> None:
    """The cheapest of these legs at each delay."""
    _fill(out, np.inf)
    last_cell = prices.shape[1] - 1
    for index in range(first, end):
        leg = legs[index]
        cost, least = leg.cost, out[leg.first_delay : leg.end_delay]
        ahead = prices[leg.stock, min(leg.cell + leg.first_delay, last_cell) :]
        within = min(len(least), len(ahead))
        for step in range(within):
            value = cost + sign * ahead[step]
            least[step] = value if value < least[step] else least[step]
        value = cost + sign * prices[leg.stock, last_cell]
        for step in range(within, len(least)):
            least[step] = min(value, least[step])


@inlined
def _least_ahead(values: Reals, slack: int, out: Reals) -> None:
    """The least of each value and the `slack` that follow it, by doubling the reach."""
    for delay in range(len(values)):
        out[delay] = values[delay]
    reach = 0
    while reach < min(slack, len(out)):
        jump = min(reach + 1, slack - reach)
        ahead = out[jump:]
        for delay in range(len(ahead)):
            out[delay] = ahead[delay] if ahead[delay] < out[delay] else out[delay]
        reach += jump


@inlined
def _cheapest(values: Reals, stage: Any, first: int, end: int) -> int:
    best = first
    for delay in range(first + 1, min(end, stage.delays)):
        if values[stage.offset + delay] < values[stage.offset + best]:
            best = delay
    return best


@inlined
def _follow(network: Network, pricing: Pricing, path: Any, delay: int, weight: float) -> None:
    stage = network.stages[path.first_stage]
    while True:
        number = pricing.choices[stage.offset + delay]
        load = network.loads[number]
        pricing.load_use[number] += weight
        pricing.delay_use[stage.offset + delay] += weight
        _use_leg(network.takes, load.first_take, load.end_take, pricing, delay, path.copies)
        _use_leg(network.gives, load.first_give, load.end_give, pricing, delay, -path.copies)
        if load.following < 0:
            return
        stage = network.stages[load.following]
        stopping = load.stop_cost + path.delay_cost * delay
        if delay >= stage.delays or stopping <= pricing.onward[stage.offset + delay]:
            return
        delay = _cheapest(pricing.values, stage, delay, delay + stage.slack + 1)


@kernel
def _use_leg(legs: Records, first: int, end: int, pricing: Pricing, delay: int, taken: int) -> None:
    last_cell = pricing.prices.shape[1] - 1
    least, stock, cell = np.inf, 0, 0
    for index in range(first, end):
        leg = legs[index]
        if leg.first_delay <= delay < leg.end_delay:
            at = min(leg.cell + delay, last_cell)
            charge = pricing.prices[leg.stock, at]
            value = leg.cost + (charge if taken > 0 else -charge)
            if value < least:
                least, stock, cell = value, leg.stock, at
    pricing.shortage[stock, cell] += taken
