"""What each trip costs at each step, with the prices of its truck and its bay."""

from __future__ import annotations

from typing import Any

import numpy as np

from solvers.bounds.network import Network, Records
from solvers.bounds.pricing import Branch, Pricing, Reals, fill, lesser
from solvers.jit import inlined, kernel


@kernel
def find_steps(network: Network, branch: Branch, pricing: Pricing) -> None:
    """The steps of each trip that have to be priced."""
    steps = pricing.steps
    for index in range(len(steps)):
        steps[index, 0], steps[index, 1] = network.trips[index].steps, 0
    for index in range(len(network.stages)):
        stage = network.stages[index]
        for number in range(stage.first_load, stage.end_load):
            load = network.loads[number]
            first, end = branch.first_delay[index], min(branch.end_delay[index], load.delays)
            if first < end and not branch.barred[number]:
                steps[load.trip, 0] = min(steps[load.trip, 0], load.step + first)
                steps[load.trip, 1] = max(steps[load.trip, 1], load.step + end)


@kernel
def price_trips(network: Network, pricing: Pricing) -> None:
    for index in range(len(network.loadings)):
        _price_loading(network, pricing, index)
    for index in range(len(network.trips)):
        if pricing.steps[index, 0] < pricing.steps[index, 1]:
            _price_trip(network, pricing, index)


@inlined
def _loading_at(pricing: Pricing, loading: Any, cell: int) -> float:
    """The first cell stands for all earlier time, and so takes no bay."""
    prices, last = pricing.prices, pricing.prices.shape[1] - 1
    end = min(cell + loading.cells, last) if cell > 0 else 0
    price: float = prices[loading.node, cell] + prices[loading.bay, cell] - prices[loading.bay, end]
    return price


@inlined
def _price_loading(network: Network, pricing: Pricing, index: int) -> None:
    """A truck may load sooner, and wait on site."""
    loading, row, sooner = network.loadings[index], pricing.loadings[index], np.inf
    first, end = loading.first_cell, max(loading.first_cell, loading.end_cell)
    fill(row[:first], np.inf)
    fill(row[end:], np.inf)
    open_cells, trucks = row[first:end], pricing.prices[loading.node, first:]
    for cell in range(len(open_cells)):
        open_cells[cell] = trucks[cell]
    if loading.cells == 0 and end == len(row):
        return
    bay, begins = pricing.prices[loading.bay], max(first, 1)
    queued, before, after = row[begins:end], bay[begins:], bay[begins + loading.cells :]
    within = min(len(queued), len(after))
    for cell in range(within):
        queued[cell] += before[cell] - after[cell]
    for cell in range(within, len(queued)):
        queued[cell] += before[cell]
    later, free = row[first:], network.wait_cost * loading.is_rounded
    for cell in range(len(later)):
        here, waited = later[cell], sooner + network.wait_cost
        later[cell], sooner = lesser(here, waited - free), lesser(here, waited)


@inlined
def _price_trip(network: Network, pricing: Pricing, index: int) -> None:
    trip, first, end = network.trips[index], pricing.steps[index, 0], pricing.steps[index, 1]
    out, back = (
        pricing.trips[trip.offset + first : trip.offset + end],
        pricing.scratch[0, : end - first],
    )
    fill(out, np.inf)
    _lower(
        network.departures,
        trip.first_departure,
        trip.end_departure,
        pricing.loadings,
        1.0,
        first,
        out,
    )
    _price_returns(network, pricing, trip, first, back)
    _lower(
        network.arrivals, trip.first_arrival, trip.end_arrival, pricing.prices, -1.0, first, back
    )
    for step in range(len(out)):
        out[step] += back[step]


@inlined
def _price_returns(network: Network, pricing: Pricing, trip: Any, first: int, out: Reals) -> None:
    """The driver is paid from the origin until then. Most homes are open throughout."""
    last, always = pricing.prices.shape[1] - 1, np.inf
    fill(out, np.inf)
    for index in range(trip.first_return, trip.end_return):
        arc = network.returns[index]
        value = arc.cost - pricing.prices[arc.row, last]
        if arc.end_step - first >= len(out):
            always = lesser(value, always)
        else:
            for step in range(arc.end_step - first):
                out[step] = lesser(value, out[step])
    pay, leaves = trip.pay, trip.leaves + first
    for step in range(len(out)):
        out[step] = lesser(always, out[step]) + pay * lesser(leaves + np.int32(step), last)


@inlined
def _lower(
    arcs: Records, first: int, end: int, prices: Reals, sign: float, step: int, out: Reals
) -> None:
    """To the cheapest of these arcs, at each step from that one on."""
    last = prices.shape[1] - 1
    for index in range(first, end):
        arc = arcs[index]
        cost, least = arc.cost, out[: max(0, arc.end_step - step)]
        ahead = prices[arc.row, min(arc.cell + step, last) :]
        within = min(len(least), len(ahead))
        for at in range(within):
            least[at] = lesser(cost + sign * ahead[at], least[at])
        value, beyond = cost + sign * prices[arc.row, last], least[within:]
        for at in range(len(beyond)):
            beyond[at] = lesser(value, beyond[at])


@kernel
def use_trip(network: Network, pricing: Pricing, trip: Any, step: int) -> None:
    """Count its truck and its bay in the subgradient, on its cheapest arcs."""
    last, used = pricing.prices.shape[1] - 1, pricing.subgradient
    _, row, cell = _cheapest(
        network.departures, trip.first_departure, trip.end_departure, pricing.loadings, 1.0, step
    )
    loading = network.loadings[row]
    cell = _loads_in(network, pricing, loading, cell, pricing.loadings[row, cell])
    used[loading.node, cell] += 1
    if cell > 0:
        used[loading.bay, cell] += 1
        used[loading.bay, min(cell + loading.cells, last)] -= 1
    least, row, cell = _cheapest(
        network.arrivals, trip.first_arrival, trip.end_arrival, pricing.prices, -1.0, step
    )
    for index in range(trip.first_return, trip.end_return):
        arc = network.returns[index]
        value = arc.cost - pricing.prices[arc.row, last] + trip.pay * min(trip.leaves + step, last)
        if step < arc.end_step and value < least:
            least, row, cell = value, arc.row, last
    used[row, cell] -= 1


@inlined
def _cheapest(
    arcs: Records, first: int, end: int, prices: Reals, sign: float, step: int
) -> tuple[float, int, int]:
    least, row, cell = np.inf, 0, 0
    for index in range(first, end):
        arc = arcs[index]
        at = min(arc.cell + step, prices.shape[1] - 1)
        value = arc.cost + sign * prices[arc.row, at]
        if step < arc.end_step and value < least:
            least, row, cell = value, arc.row, at
    return least, row, cell


@inlined
def _loads_in(network: Network, pricing: Pricing, loading: Any, on_time: int, price: float) -> int:
    """The last cell that gives the price."""
    cell = min(on_time, loading.end_cell - 1)
    while cell > loading.first_cell:
        waited = network.wait_cost * max(0, on_time - cell - loading.is_rounded)
        if _loading_at(pricing, loading, cell) + waited <= price + 1e-9 * (1 + abs(price)):
            break
        cell -= 1
    return cell


@kernel
def set_out(network: Network, pricing: Pricing) -> float:
    """Send out each crew that gains by it, and return the gain as a cost."""
    prices, last, total = pricing.prices, pricing.prices.shape[1] - 1, 0.0
    for index in range(len(network.crews)):
        crew, least, node, cell = network.crews[index], np.inf, 0, 0
        for number in range(crew.first_arrival, crew.end_arrival):
            arc = network.starts[number]
            at = pricing.best_start[arc.row, arc.cell] if crew.pay > 0 else arc.cell
            value = arc.cost - crew.pay * at - prices[arc.row, at]
            if value < least:
                least, node, cell = value, arc.row, at
        least += prices[crew.home, last]
        if least < 0:
            total += crew.copies * least
            pricing.subgradient[node, cell] -= crew.copies
            pricing.subgradient[crew.home, last] += crew.copies
    return total


@kernel
def find_best_starts(network: Network, pricing: Pricing) -> None:
    """Where a driver is paid, a later start may be worth more."""
    for node in range(len(network.pay)):
        prices, best, pay = pricing.prices[node], pricing.best_start[node], network.pay[node]
        most, at = -np.inf, 0
        for cell in range(len(prices) - 1 if pay > 0 else -1, -1, -1):
            worth = prices[cell] + pay * cell
            if worth >= most:
                most, at = worth, cell
            best[cell] = at
