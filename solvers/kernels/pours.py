"""How large a load is, how long it pours and when the next may begin, for both kernels.

These are the compiled forms of the methods of `solvers.problem.Order`.
"""

from __future__ import annotations

from collections.abc import Sequence

from solvers.jit import inlined
from solvers.kernels.records import NONE, Row
from solvers.problem import DEFAULT_LATENESS, Order


def pour_columns(orders: Sequence[Order]) -> dict[str, list[int]]:
    """The fields of an order's row that the functions below read."""
    return {
        "max_load": [order.max_load for order in orders],
        "unload": [NONE if o.unload_seconds is None else o.unload_seconds for o in orders],
        "rate": [order.rate or 0 for order in orders],
        "min_gap": [order.min_gap for order in orders],
        "spacing": [order.spacing for order in orders],
        "max_gap": [NONE if order.max_gap is None else order.max_gap for order in orders],
    }


@inlined
def load_size(order: Row, capacity: int, outstanding: int) -> int:
    return min(capacity, order.max_load, outstanding)


@inlined
def seconds_for(volume: int, rate: int) -> int:
    return (volume * 3600 + rate - 1) // rate


@inlined
def pour_seconds(order: Row, truck: Row, volume: int) -> int:
    if order.unload != NONE:
        return order.unload
    return seconds_for(volume, order.rate) if order.rate > 0 else truck.unload


@inlined
def gap_after(order: Row, seconds: int) -> tuple[int, int]:
    """The least and the most time from the start of a pour that long to the start of the next."""
    due = max(seconds + order.min_gap, order.spacing)
    return due, due + DEFAULT_LATENESS if order.max_gap == NONE else seconds + order.max_gap
