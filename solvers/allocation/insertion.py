"""Cheapest insertion and relocation, for an answer however soon the MILP is stopped."""

from __future__ import annotations

import numpy as np

from solvers.allocation.prices import Kind, Prices, Route, Visit
from solvers.stop import Stop


def insert_orders(prices: Prices, stop: Stop) -> list[Route]:
    """Put each order, largest first, where it adds least; then move orders while that pays."""
    orders = prices.problem.orders
    largest_first = sorted(range(len(orders)), key=lambda order: -orders[order].volume)
    routes: list[Route] = []
    for order in largest_first:
        _place(prices, routes, order)
    while not stop.reached():
        moved = sum(_place(prices, routes, order) for order in largest_first if not stop.reached())
        if not moved and not _eliminate_a_route(prices, routes, stop):
            break
    return routes


def _eliminate_a_route(prices: Prices, routes: list[Route], stop: Stop) -> bool:
    """Share one tour out among the others, if that pays. Moving one order never saves a truck."""
    present = prices.cost(routes)
    for emptied in sorted(routes, key=lambda route: len(route[1])):
        rest = [(kind, list(visits)) for kind, visits in routes if visits is not emptied[1]]
        if not rest or stop.reached():
            break
        for _, order in emptied[1]:
            _place(prices, rest, order, new_truck=False)
        if _is_less(prices.cost(rest), present):
            routes[:] = rest
            return True
    return False


def _is_less(cost: float, than: float) -> bool:
    return cost < than - 1e-6 * (1 + abs(than))


def _place(prices: Prices, routes: list[Route], order: int, *, new_truck: bool = True) -> bool:
    """Move the order to its cheapest place, which may be none. Says whether it moved."""
    others = [(kind, [v for v in visits if v[1] != order]) for kind, visits in routes]
    present = prices.unserved[order]
    for (kind, visits), (_, rest) in zip(routes, others, strict=True):
        if len(rest) < len(visits):
            present = prices.route_cost(kind, visits) - prices.route_cost(kind, rest)
    if not np.isfinite(present):
        return False  # The tour has no road around it.
    others = [route for route in others if route[1]]
    if new_truck:
        in_use = [kind for kind, _ in others]
        others += [(kind, []) for kind in prices.kinds if in_use.count(kind) < len(kind.trucks)]
    added, position, plant, visits = min(
        ((*_cheapest_place(prices, kind, visits, order), visits) for kind, visits in others),
        key=lambda option: option[0],
    )
    if not _is_less(min(added, prices.unserved[order]), present):
        return False
    if added <= prices.unserved[order]:
        visits.insert(position, (plant, order))
    routes[:] = [route for route in others if route[1]]
    return True


def _cheapest_place(
    prices: Prices, kind: Kind, visits: list[Visit], order: int
) -> tuple[float, int, int]:
    """The added cost, the position in the route, and the plant."""
    plants, orders = [plant for plant, _ in visits], [order for _, order in visits]
    way_in = np.vstack([kind.begin, prices.onward[orders]])
    way_out = np.empty_like(way_in)
    way_out[:-1], way_out[-1] = prices.onward[order, plants][:, None], kind.finish[:, order]
    replaced = [*way_in[range(len(visits)), plants], kind.finish[visits[-1]] if visits else 0.0]
    added = way_in + kind.supply[:, order] + way_out - np.array(replaced)[:, None]
    position, plant = np.unravel_index(added.argmin(), added.shape)
    return float(added[position, plant]), int(position), int(plant)
