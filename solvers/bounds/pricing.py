"""The Lagrangian subproblem: each order's cheapest path, at a price for a truck by node and cell.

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
    """By node and cell."""
    subgradient: Reals
    """By node and cell: the departures so far of the cheapest paths, less their arrivals."""
    values: Reals
    """By stage and delay: the least cost of the rest of the order."""
    onward: Reals
    """As `values`, by the delay of the pour before."""
    choices: Wholes
    """As `values`: the load that gives it."""
    departing: Reals
    arriving: Reals
    """Both are scratch space, by delay: the cost of one load's cheapest arc."""
    load_use: Reals
    """By load: a running average of how often it is chosen."""
    delay_use: Reals
    """As `load_use`, by stage and delay."""


def new_pricing(network: Network) -> Pricing:
    delays = network.stages["delays"]
    states, longest = int(delays.sum()), int(delays.max())
    return Pricing(
        prices=np.zeros_like(network.floor),
        subgradient=np.zeros_like(network.floor),
        values=np.zeros(states),
        onward=np.zeros(states),
        choices=np.zeros(states, dtype=np.int64),
        departing=np.zeros(longest),
        arriving=np.zeros(longest),
        load_use=np.zeros(len(network.loads)),
        delay_use=np.zeros(states),
    )


@kernel
def price(network: Network, branch: Branch, pricing: Pricing, weight: float) -> float:
    """The bound at `pricing.prices`. The paths are added to the averages with `weight`."""
    subgradient = pricing.subgradient
    for node in range(len(subgradient)):
        _fill(subgradient[node], 0.0)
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
    for node in range(len(subgradient)):
        row = subgradient[node]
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
    """One step of the backward dynamic programme. The stages that follow have their values."""
    stage = network.stages[index]
    values = pricing.values[stage.offset : stage.offset + stage.delays]
    first, end = branch.first_delay[index], branch.end_delay[index]
    prices, departing, arriving = pricing.prices, pricing.departing[:end], pricing.arriving[:end]
    _fill(values, np.inf)
    for number in range(stage.first_load, stage.end_load):
        if branch.barred[number]:
            continue
        load = network.loads[number]
        _price_arcs(
            network.departures, load.first_departure, load.end_departure, prices, 1.0, departing
        )
        _price_arcs(network.arrivals, load.first_arrival, load.end_arrival, prices, -1.0, arriving)
        following = network.stages[max(load.following, 0)]
        reach = following.delays if load.following >= 0 else 0
        for delay in range(first, end):
            rest = load.stop_cost + delay_cost * delay
            if delay < reach:
                rest = min(rest, pricing.onward[following.offset + delay])
            value = rest + pricing.departing[delay] + pricing.arriving[delay]
            if value < values[delay]:
                values[delay] = value
                pricing.choices[stage.offset + delay] = number
    _least_ahead(values, stage.slack, pricing.onward[stage.offset : stage.offset + stage.delays])


@kernel
def _price_arcs(
    arcs: Records, first: int, end: int, prices: Reals, sign: float, out: Reals
) -> None:
    """The cheapest of these arcs at each delay."""
    _fill(out, np.inf)
    last_cell = prices.shape[1] - 1
    for index in range(first, end):
        arc = arcs[index]
        cost, least = arc.cost, out[arc.first_delay : arc.end_delay]
        ahead = prices[arc.node, min(arc.cell + arc.first_delay, last_cell) :]
        within = min(len(least), len(ahead))
        for step in range(within):
            value = cost + sign * ahead[step]
            least[step] = value if value < least[step] else least[step]
        value = cost + sign * prices[arc.node, last_cell]
        for step in range(within, len(least)):
            least[step] = min(value, least[step])


@inlined
def _least_ahead(values: Reals, slack: int, out: Reals) -> None:
    """A sliding minimum over each value and the `slack` that follow, by doubling the reach."""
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
    """Walk the cheapest path, and add it to the subgradient and to the averages."""
    stage = network.stages[path.first_stage]
    while True:
        number = pricing.choices[stage.offset + delay]
        load = network.loads[number]
        pricing.load_use[number] += weight
        pricing.delay_use[stage.offset + delay] += weight
        first, end = load.first_departure, load.end_departure
        _use_arc(network.departures, first, end, pricing, delay, path.copies)
        first, end = load.first_arrival, load.end_arrival
        _use_arc(network.arrivals, first, end, pricing, delay, -path.copies)
        if load.following < 0:
            return
        stage = network.stages[load.following]
        stopping = load.stop_cost + path.delay_cost * delay
        if delay >= stage.delays or stopping <= pricing.onward[stage.offset + delay]:
            return
        delay = _cheapest(pricing.values, stage, delay, delay + stage.slack + 1)


@kernel
def _use_arc(arcs: Records, first: int, end: int, pricing: Pricing, delay: int, taken: int) -> None:
    """Count so many trucks on the cheapest of these arcs. Arrivals have a negative count."""
    last_cell = pricing.prices.shape[1] - 1
    least, node, cell = np.inf, 0, 0
    for index in range(first, end):
        arc = arcs[index]
        if arc.first_delay <= delay < arc.end_delay:
            at = min(arc.cell + delay, last_cell)
            charge = pricing.prices[arc.node, at]
            value = arc.cost + (charge if taken > 0 else -charge)
            if value < least:
                least, node, cell = value, arc.node, at
    pricing.subgradient[node, cell] += taken
