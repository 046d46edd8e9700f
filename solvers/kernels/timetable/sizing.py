"""How much a truck carries of the wanted load."""

from __future__ import annotations

from solvers.derived.freshness import STEP
from solvers.jit import inlined, kernel
from solvers.kernels.pours import load_size, pour_seconds, seconds_for
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.tables import NEAR_PLANTS, Search
from solvers.kernels.timetable.traffic import drive_start
from solvers.problem import NO_LIMIT

FINE_STEP = 50
"""Where rounding down to a `STEP` would cost a trip, this may not."""

CAUTION = 2
"""A further trip is made where it costs up to so many times the thin margin that it saves.

A minute of margin has one price, but the risk that it carries grows with the length of the pour,
and it is long pours whose loads are cut down.
"""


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
    size = search.sizes[position, 0 if truck.capacity == search.day.usual_capacity else 1]
    is_known = size.insertion == search.tally.insertion and size.capacity == truck.capacity
    if not (is_known and size.unload == truck.unload):
        size.insertion, size.capacity = search.tally.insertion, truck.capacity
        size.unload, size.volume = truck.unload, _fit_volume(search, truck, position)
    return size.volume


@kernel
def _fit_volume(search: Search, truck: Row, position: int) -> int:
    wanted, order = search.wanted, search.orders[search.wanted.order]
    left = left_of(order, wanted.outstanding)
    volume, later = min(load_size(order, truck.capacity, left), wanted.largest), order.largest_load
    least, is_plus = order.min_load, wanted.outstanding <= order.plus
    if is_plus and order.ordered >= search.day.min_load:
        least = search.day.min_load
    if position >= wanted.plain_plants:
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


@inlined
def _cut_down(
    search: Search, truck: Row, position: int, left: int, full: int, fresh: int, least: int
) -> int:
    """Within `fresh`, and in steps where those cost no trip.

    Where a margin is wanted the loads are equal, since the oldest of them carries the most risk.
    """
    volume = min(full, fresh)
    plant = search.plants[search.supplies[search.wanted.order, position].plant]
    ages_by_volume = _pace(search.orders[search.wanted.order], plant) > 0
    if volume > 0 and search.wanted.keeps_margin and ages_by_volume:
        loads = _loads_for_margin(search, truck, position, left, volume)
        volume = min(volume, max(_loads(_loads(left, loads), STEP) * STEP, least))
    for step in (STEP, FINE_STEP):
        rounded = volume - volume % step
        as_few = rounded >= max(least, 1) and _loads(left, rounded) == _loads(left, volume)
        if volume < full and as_few:
            return rounded
    return volume


@inlined
def _loads_for_margin(search: Search, truck: Row, position: int, left: int, largest: int) -> int:
    """How many loads `left` goes in: the fewest, and each further one that is worth its trip."""
    order, day = search.orders[search.wanted.order], search.day
    supply, fewest = search.supplies[search.wanted.order, position], _loads(left, largest)
    safe = _in_time(search, order, truck, position, day.safety)
    safe -= safe % STEP
    if safe >= largest or 2 * safe < largest:
        return fewest
    trip = (day.travel + day.trip_pay) * (supply.drive + order.homeward)
    trip += day.trip_pay * (order.least_standing + order.wash)
    worth = CAUTION * day.thin_margin * _pace(order, search.plants[supply.plant])
    if worth * safe < trip:
        return fewest
    loads = _loads(left, safe)
    return max(fewest, loads if worth * (left - (loads - 1) * safe) >= trip else loads - 1)


@inlined
def _pace(order: Row, plant: Row) -> float:
    """The seconds of age that each thousandth of a load adds."""
    batching = 3600 / plant.rate if plant.rate else 0.0
    return batching + (3600 / order.rate if order.unload == NONE and order.rate > 0 else 0.0)


@inlined
def plain_plants(search: Search, order: Row) -> int:
    """How many of the order's nearest plants can send the wanted load at any size."""
    count: int = order.plain_plants
    while search.day.traffic and order.fitted and count < min(order.suppliers, NEAR_PLANTS):
        supply = search.supplies[search.wanted.order, count]
        loading = loading_seconds(search.plants[supply.plant], order.largest_load)
        if loading + _expected_lead(search, order, supply) > order.plain_age:
            break
        count += 1
    return count


@inlined
def _expected_lead(search: Search, order: Row, supply: Row) -> int:
    """At the time that the wanted load is sized for."""
    due = max(search.wanted.earliest, search.day.now + order.shortest_lead)
    pour = max(due, min(due + search.weights.sized_ahead, search.wanted.latest))
    departs = drive_start(search, pour - order.setup, supply.drive)
    lead: int = search.plants[supply.plant].prepare + pour - departs
    return lead


@kernel
def _lead_in_traffic(search: Search, order: Row, truck: Row, supply: Row) -> int:
    """The expected one; or if no load will do then, the least."""
    wanted, plant = search.wanted, search.plants[supply.plant]
    lead = _expected_lead(search, order, supply)
    smallest = min(max(order.min_load, STEP), left_of(order, wanted.outstanding))
    age = loading_seconds(plant, smallest) + lead + pour_seconds(order, truck, smallest)
    return lead if age <= order.max_age else supply.least_lead


@inlined
def _in_time(search: Search, order: Row, truck: Row, position: int, margin: int) -> int:
    """The compiled form of `solvers.derived.freshness.fresh_volume`, with `margin` to spare."""
    supply = search.supplies[search.wanted.order, position]
    plant, lead = search.plants[supply.plant], supply.least_lead
    if search.day.traffic:
        lead = _lead_in_traffic(search, order, truck, supply)
    allowed, pace = order.max_age - margin - lead, _pace(order, plant)
    spare = allowed - plant.load_seconds - pour_seconds(order, truck, 0)
    if spare < 0 or pace == 0:
        return 0 if spare < 0 else NO_LIMIT
    volume = int(min(spare / pace + 1e-6, NO_LIMIT))
    # Loading and pouring are each rounded up to the second.
    if loading_seconds(plant, volume) + pour_seconds(order, truck, volume) > allowed:
        volume = int(max(0, spare - 1) / pace)
    return volume
