"""How much a truck carries of the wanted load."""

from __future__ import annotations

from solvers.derived.freshness import STEP
from solvers.jit import inlined, kernel
from solvers.kernels.pours import load_size, pour_seconds, seconds_for
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import Search
from solvers.problem import NO_LIMIT

FINE_STEP = 50
"""Where rounding down to a `STEP` would cost a trip, this may not."""


@inlined
def left_of(order: Row, outstanding: int) -> int:
    """What the next load is taken from: the firm volume, or once that is poured, the plus."""
    return outstanding - order.plus if outstanding > order.plus else outstanding


@inlined
def can_carry(order: Row, truck: Row, outstanding: int, volume: int) -> bool:
    """Whether a load of a set size may go on this truck."""
    full = load_size(order, truck.capacity, left_of(order, outstanding))
    return volume == full or (order.fitted and volume < full)


@inlined
def loading_seconds(plant: Row, volume: int) -> int:
    return plant.load_seconds + (seconds_for(volume, plant.rate) if plant.rate else 0)


@inlined
def _loads(volume: int, size: int) -> int:
    return (volume + size - 1) // size


@inlined
def fitted_volume(search: Search, truck: Row, position: int) -> int:
    """The load that the order's plant at that position would send, or 0."""
    wanted, order = search.wanted, search.orders[search.wanted.order]
    left = left_of(order, wanted.outstanding)
    volume, later = min(load_size(order, truck.capacity, left), wanted.largest), order.largest_load
    least, is_plus = order.min_load, wanted.outstanding <= order.plus
    if is_plus and order.ordered >= search.day.min_load:
        least = search.day.min_load
    if position >= order.plain_plants:
        later = min(later, _in_time(search, order, truck, position, 0))
        volume = _cut_down(search, truck, position, left, volume, later, least)
    if least == 0 or volume == left or (left - volume >= least and later >= 2 * least):
        return volume if volume >= least else 0
    if search.weights.typical_load > 0:
        later = min(later, search.weights.typical_load)
    # The loads that are still to come must each get the least.
    kept_back = _loads(left - volume, max(later, least)) * least
    if left - kept_back >= least and wanted.largest == NO_LIMIT:
        volume = min(volume, left - kept_back)
    elif left - volume < kept_back and not (order.allow_partial or is_plus):
        return 0
    return volume if volume >= least else 0


@kernel
def _cut_down(
    search: Search, truck: Row, position: int, left: int, full: int, fresh: int, least: int
) -> int:
    """Within `fresh`, and nearer to the move's margin, in steps where those cost no trip."""
    order, weights = search.orders[search.wanted.order], search.weights
    volume = min(full, fresh)
    if volume > 0 and weights.margin > 0:
        even = _loads(left, _loads(left, volume))
        smallest = (volume + 1) // 2 if weights.adds_trips else even
        safe = _in_time(search, order, truck, position, weights.margin)
        if safe > 0 or not weights.adds_trips:
            smallest = _loads(smallest, STEP) * STEP
            volume = min(volume, max(safe - safe % STEP, smallest, least))
    for step in (STEP, FINE_STEP):
        rounded = volume - volume % step
        if (
            volume < full
            and rounded >= max(least, 1)
            and _loads(left, rounded) == _loads(left, volume)
        ):
            return rounded
    return volume


@inlined
def _in_time(search: Search, order: Row, truck: Row, position: int, margin: int) -> int:
    """The compiled form of `solvers.derived.freshness.fresh_volume`, for one truck."""
    supply = search.supplies[search.wanted.order, position]
    plant = search.plants[supply.plant]
    allowed = order.max_age - margin - supply.lead
    spare = allowed - plant.load_seconds - pour_seconds(order, truck, 0)
    pace = 3600 / plant.rate if plant.rate else 0.0
    pace += 3600 / order.rate if order.unload == NONE and order.rate > 0 else 0.0
    if spare < 0 or pace == 0:
        return 0 if spare < 0 else NO_LIMIT
    volume = int(min(spare / pace + 1e-6, NO_LIMIT))
    # Loading and pouring are each rounded up to the second.
    if loading_seconds(plant, volume) + pour_seconds(order, truck, volume) > allowed:
        volume = int(max(0, spare - 1) / pace)
    return volume
