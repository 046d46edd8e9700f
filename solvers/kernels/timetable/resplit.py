"""Shares the volume of two loads in a row anew, so that the pours around them keep their times."""

from __future__ import annotations

from solvers.jit import kernel
from solvers.kernels.pours import load_size, seconds_for
from solvers.kernels.records import NONE
from solvers.kernels.rng import below, chance
from solvers.kernels.timetable.journal import open_order
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import detach

REFILL_CHANCE = 0.3
"""How often one is filled for some truck. Otherwise they swap their volumes."""


@kernel
def resplit(search: Search, slot: int) -> bool:
    """Lift that load and the next, if they are fitted and another split is drawn for them.

    Loads that are near their margin stay equal.
    """
    first = search.trips[slot]
    order = search.orders[first.order]
    is_last = slot + 1 == order.first_slot + search.progress[first.order].loads
    if is_last or order.committed or not order.fitted:
        return False
    if search.day.safety > 0 and order.plain_plants == 0:
        return False
    second, rng = search.trips[slot + 1], search.rng
    total, volume = first.volume + second.volume, second.volume
    if chance(rng, REFILL_CHANCE):
        capacity = search.trucks[below(rng, search.day.trucks)].capacity
        volume = min(load_size(order, capacity, total), order.largest_load)
        volume = volume if chance(rng, 0.5) else total - volume
    smaller = min(volume, total - volume)
    if (
        volume == first.volume
        or second.outstanding <= order.plus
        or smaller < max(order.min_load, 1)
        or total - smaller > order.largest_load
    ):
        return False
    open_order(search, first.order)
    detach(search, slot)
    detach(search, slot + 1)
    first.volume, second.volume = volume, total - volume
    second.outstanding = first.outstanding - volume
    if order.unload == NONE and order.rate > 0:
        pause = second.pour_start - first.pour_end
        first.pour_end = first.pour_start + seconds_for(first.volume, order.rate)
        second.pour_start = first.pour_end + pause
        second.pour_end = second.pour_start + seconds_for(second.volume, order.rate)
    return True
