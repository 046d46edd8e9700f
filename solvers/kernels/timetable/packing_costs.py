"""The costs that guide packing, beside the worth of the orders. `packing` sets their weights."""

from __future__ import annotations

from solvers.jit import inlined
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import TICK_BITS, Search

FORESEEN = 0.3
"""The share of its fragments that a position is priced with. At 1, insertion is too greedy."""


@inlined
def fragment_cost(search: Search, idle: int) -> float:
    """A long wait costs no more than a short one, so waits gather until a trip fits in them."""
    cost: float = search.day.fragment * min(max(idle, 0), search.day.longest_fragment)
    return cost


@inlined
def fragments_left(search: Search, load: int, pour: int) -> float:
    """For the waits before and after the candidate, at these times."""
    gap, after = search.gap, search.trips[search.gap.after]
    spare = after.load_start - pour - gap.stay
    later = fragment_cost(search, search.day.longest_fragment if after.order == NONE else spare)
    return FORESEEN * (fragment_cost(search, load - max(gap.back_at, search.day.now)) + later)


@inlined
def _cost_until(search: Search, time: int) -> float:
    tick = min(max((time >> TICK_BITS) - search.day.first_tick, 0), search.day.ticks)
    peak = search.peak[tick]
    cost: float = peak.so_far + peak.price * (time & ((1 << TICK_BITS) - 1))
    return cost


@inlined
def truck_time_cost(search: Search, trip: Row) -> float:
    """For the time at the peak that the trip takes, and for its truck if that is hired."""
    back = trip.leaves + search.orders[trip.order].homeward
    hire = search.tally.hire if trip.truck >= search.day.own_trucks else 0.0
    return _cost_until(search, back) - _cost_until(search, trip.load_start) + hire
