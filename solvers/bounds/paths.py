"""Each order's cheapest path through its stages, by dynamic programming over the delay."""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.bounds.network import Network
from solvers.bounds.pricing import Branch, Pricing, Reals, fill, lesser
from solvers.bounds.trip_prices import find_best_starts, price_trips, set_out, use_trip
from solvers.jit import inlined, kernel


@kernel
def price(network: Network, branch: Branch, pricing: Pricing, weight: float) -> float:
    """The bound at `pricing.prices`. The paths are added to the counts of use with `weight`."""
    subgradient, total = pricing.subgradient, 0.0
    for row in range(len(subgradient)):
        fill(subgradient[row], 0.0)
        subgradient[row, 0] = -network.supply[row]
        total -= network.supply[row] * pricing.prices[row, 0]
    price_trips(network, pricing)
    find_best_starts(network, pricing)
    total += set_out(network, pricing)
    for index in range(len(network.paths)):
        total += _price_path(network, branch, pricing, index, weight)
    for row in range(len(subgradient)):
        taken, so_far = subgradient[row, max(0, network.first_free[row] - 1) :], 0.0
        for cell in range(len(taken)):
            so_far += taken[cell]
            taken[cell] = so_far
    return total


@inlined
def _price_path(
    network: Network, branch: Branch, pricing: Pricing, index: int, weight: float
) -> float:
    path = network.paths[index]
    for stage in range(path.end_stage - 1, path.first_stage - 1, -1):
        _value_stage(network, branch, pricing, path, stage)
    delay, cost = _best_delay(network, branch, pricing, path, path.first_stage, 0, path.last_delay)
    cost, pricing.waits[index] = cost - path.refund, 0
    if cost > path.skip_cost and not branch.required[index]:
        return float(path.skip_cost)
    if cost < np.inf:
        pricing.waits[index] = _follow(network, branch, pricing, path, delay, weight)
    return float(cost)


@inlined
def _value_stage(network: Network, branch: Branch, pricing: Pricing, path: Any, index: int) -> None:
    """One step of the backward programme. The stages that follow have their values."""
    stage, first, end = network.stages[index], branch.first_delay[index], branch.end_delay[index]
    values = pricing.values[stage.offset : stage.offset + end]
    fill(values, np.inf)
    for number in range(stage.first_load, stage.end_load):
        load = network.loads[number]
        if branch.barred[number] or first >= min(end, load.delays):
            continue
        least = values[first : load.delays]
        trip = pricing.trips[network.trips[load.trip].offset + load.step + first :]
        if load.stop_cost < np.inf:
            _lower(least, trip, load.cost + load.stop_cost)
        if load.following >= 0:
            offset, reach = network.stages[load.following].offset, branch.end_delay[load.following]
            onward = pricing.onward[offset + min(first + load.shift, reach) : offset + reach]
            within, cost = min(len(least), len(onward)), load.cost
            for delay in range(within):
                least[delay] = lesser(trip[delay] + onward[delay] + cost, least[delay])
            if reach > path.last_delay:
                _lower(least[within:], trip[within:], cost + pricing.onward[offset + reach - 1])
    if index > path.first_stage:
        onward = pricing.onward[stage.offset : stage.offset + end]
        _least_ahead(values, stage.slack, path.delay_cost, pricing.scratch, onward)


@inlined
def _lower(least: Reals, trip: Reals, rest: float) -> None:
    for delay in range(len(least)):
        least[delay] = lesser(trip[delay] + rest, least[delay])


@inlined
def _least_ahead(values: Reals, slack: int, delay_cost: float, scratch: Reals, out: Reals) -> None:
    """The least of each value and the `slack` that follow, with the cost of waiting for them.

    The reach is doubled from pass to pass. Each writes to another array, so as to be vectorised.
    """
    source, reach, count, passes = values, 0, len(values), 0
    slack = max(0, min(slack, count - 1))
    while True:
        jump = min(reach + 1, slack - reach)
        reach, passes = reach + jump, passes + 1
        target = out if reach == slack else scratch[passes & 1, :count]
        ahead, wait = source[jump:], delay_cost * jump
        for delay in range(len(ahead)):
            target[delay] = lesser(ahead[delay] + wait, source[delay])
        for delay in range(len(ahead), count):
            target[delay] = source[delay]
        if reach == slack:
            return
        source = target


@inlined
def _best_delay(
    network: Network, branch: Branch, pricing: Pricing, path: Any, index: int, due: int, slack: int
) -> tuple[int, float]:
    """With its value, the wait included."""
    offset, best, least = network.stages[index].offset, due, np.inf
    for delay in range(due, min(due + slack + 1, branch.end_delay[index])):
        value = pricing.values[offset + delay] + path.delay_cost * (delay - due)
        if value < least:
            best, least = delay, value
    return best, least


@inlined
def _best_load(
    network: Network, branch: Branch, pricing: Pricing, path: Any, index: int, delay: int
) -> tuple[int, bool]:
    """The load that gives the stage its value, and whether the order ends with it."""
    stage, best, ends, least = network.stages[index], 0, True, np.inf
    for number in range(stage.first_load, stage.end_load):
        load, onward = network.loads[number], np.inf
        if branch.barred[number] or delay >= load.delays:
            continue
        due = min(delay + load.shift, path.last_delay)
        if load.following >= 0 and due < branch.end_delay[load.following]:
            onward = pricing.onward[network.stages[load.following].offset + due]
        value = pricing.trips[network.trips[load.trip].offset + load.step + delay] + load.cost
        value += min(onward, load.stop_cost)
        if value < least:
            best, ends, least = number, load.stop_cost <= onward, value
    return best, ends


@kernel
def _follow(
    network: Network, branch: Branch, pricing: Pricing, path: Any, delay: int, weight: float
) -> int:
    """Count the cheapest path in the subgradient. Returns how far it is beyond the usual delays."""
    index, wait = path.first_stage, 0
    while True:
        stage = network.stages[index]
        number, ends = _best_load(network, branch, pricing, path, index, delay)
        load, wait = network.loads[number], max(wait, delay + 1 - stage.usual_delays)
        pricing.load_use[number] += weight
        pricing.delay_use[stage.offset + delay] += weight
        use_trip(network, pricing, network.trips[load.trip], load.step + delay)
        if ends:
            return wait
        index, due = load.following, min(delay + load.shift, path.last_delay)
        delay = _best_delay(
            network, branch, pricing, path, index, due, network.stages[index].slack
        )[0]
