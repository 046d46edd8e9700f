"""Finds the truck, the place in its day, the plant and the times that best suit the next load."""

from __future__ import annotations

from solvers.engines.papers.placing.bays import first_free, last_free
from solvers.engines.papers.placing.tables import NONE, Day, Record, Table
from solvers.jit import inlined, kernel
from solvers.problem import NO_LIMIT, NO_ROAD

FIRST_TRIP_SHARE = 1 / 3
"""How much of a truck's price is held against its first trip. Held in full, it would keep site
after site waiting to save a truck that the day needs anyway."""


@kernel
def find_trip(day: Day) -> bool:
    """Write the best trip for `day.next_load` above the top of the stack, if there is any.

    Where none is in time to prevent a cold joint it is the earliest, and is marked `overdue`.
    """
    load, top = day.next_load[0], day.state[0].trips
    order, best, trip = day.orders[load.order], day.trips[top], day.trips[len(day.trips) - 1]
    if top + 2 >= len(day.trips):
        return False
    best.overdue = load.horizon = NO_LIMIT
    trip.order, trip.earlier = load.order, order.last
    for index in range(len(day.trucks)):
        truck = day.trucks[index]
        # Of equal trucks that are still unused, the first stands for all.
        spare = truck.twin != NONE and day.trucks[truck.twin].last == NONE
        if day.admits[load.order, index] and not spare:
            trip.truck = index
            _try_truck(day, load, order, truck, trip)
    return bool(best.overdue < NO_LIMIT)


@inlined
def _seconds_at(volume: int, rate: int) -> int:
    return (volume * 3600 + rate - 1) // rate if rate > 0 else 0


@inlined
def _try_truck(day: Day, load: Record, order: Record, truck: Record, trip: Record) -> None:
    remaining = order.volume - order.delivered
    trip.capacity = min(truck.capacity, order.max_load)
    trip.volume = min(trip.capacity, remaining)
    trip.waste = truck.capacity - trip.volume
    pouring = order.unload_seconds
    if pouring == NONE:
        pouring = _seconds_at(trip.volume, order.rate) if order.rate > 0 else truck.unload_seconds
    rest = int(order.pace * (remaining - trip.volume))
    latest = min(load.latest, order.finish_by - pouring - rest)
    _try_gaps(day, load, order, truck, trip, pouring, latest)


@inlined
def _try_gaps(
    day: Day, load: Record, order: Record, truck: Record, trip: Record, pouring: int, latest: int
) -> None:
    """Try each gap in the truck's day that the pour could fall in, with each plant."""
    tail = pouring + order.wash + order.nearest_return
    before, after = truck.last, NONE
    while before != NONE and day.trips[before].load_start >= load.wanted + tail:
        before, after = day.trips[before].before, before
    while True:
        # No plant is nearer than the nearest, which rules out most gaps and most plants at once.
        free = -NO_LIMIT if before == NONE else day.trips[before].soonest_back
        if free > min(latest, load.horizon):
            return
        last_pour = latest if after == NONE else min(latest, day.trips[after].load_start - tail)
        trip.before, trip.after = before, after
        for rank in range(order.suppliers):
            trip.plant = day.suppliers[load.order, rank]
            by = min(last_pour, load.horizon)
            if max(load.wanted, free + day.to_site[trip.plant, load.order]) > by:
                break
            if load.plant == NONE or load.plant == trip.plant:
                _try_plant(day, load, order, truck, trip, pouring, by)
        if after == NONE:
            return
        before, after = after, day.trips[after].after


@inlined
def _try_plant(
    day: Day, load: Record, order: Record, truck: Record, trip: Record, pouring: int, latest: int
) -> None:
    plant, best = day.plants[trip.plant], day.trips[day.state[0].trips]
    inbound, free = _reach_plant(day, truck, trip)
    loading = plant.load_seconds + _seconds_at(trip.volume, plant.rate)
    outbound = day.to_site[trip.plant, trip.order]
    lead = loading + outbound + order.setup
    free = max(free, plant.opens)
    trip.pour_start = max(load.wanted, free + lead)
    if trip.pour_start > latest:
        return
    onward = _drive_on(day, truck, trip.order, trip.plant, trip.after)
    back_by = truck.available_until
    if trip.after != NONE:
        back_by = day.trips[trip.after].load_start - day.state[0].buffer
    tail = pouring + order.wash + onward
    latest = min(latest, back_by - tail)
    patience = min(order.max_truck_wait, order.max_age - lead - pouring)
    if onward >= NO_ROAD or patience < 0 or trip.pour_start > latest:
        return

    # Bays and breaks can only make it later and dearer, so most trips are out before those.
    trip.driving = inbound + outbound + onward - _drive_replaced(day, truck, trip)
    _put_price(day, load, order, truck, trip, 0)
    if not _beats(trip, best, load.by_price):
        return
    while free < NO_LIMIT and trip.pour_start <= latest:
        _put_times(day, load, trip, free, loading, lead, patience)
        free = _break_ends(day.downtime, truck, trip.load_start, trip.pour_start + tail)
    if trip.pour_start > latest or trip.load_end > plant.closes:
        return
    _put_price(day, load, order, truck, trip, trip.pour_start - lead - trip.load_start)
    if _beats(trip, best, load.by_price):
        trip.pour_end = trip.pour_start + pouring
        trip.soonest_back = trip.pour_end + order.wash + order.nearest_return
        trip.detour = (trip.driving - outbound - order.nearest_return) * day.state[0].travel_price
        day.trips[day.state[0].trips] = trip
        load.horizon = max(load.deadline, trip.pour_start) if load.by_price else trip.pour_start


@inlined
def _reach_plant(day: Day, truck: Record, trip: Record) -> tuple[int, int]:
    """The empty drive to the trip's plant, and when the truck can load there (NO_LIMIT: never)."""
    if trip.before == NONE:
        drive = 0 if truck.start == NONE else day.between[truck.start, trip.plant]
        return drive, _sets_out(day, truck, drive) + drive if drive < NO_ROAD else NO_LIMIT
    before = day.trips[trip.before]
    drive = day.from_site[before.order, trip.plant]
    back = before.pour_end + day.orders[before.order].wash + drive
    if drive >= NO_ROAD or _break_ends(day.downtime, truck, before.load_start, back) < NO_LIMIT:
        return drive, NO_LIMIT
    return drive, back + day.state[0].buffer


@inlined
def _sets_out(day: Day, truck: Record, drive: int) -> int:
    """The soonest that the truck can leave its start on a drive that misses its breaks."""
    leaves = truck.available_from
    ends = _break_ends(day.downtime, truck, leaves, leaves + drive) if drive > 0 else NO_LIMIT
    while ends < NO_LIMIT:
        leaves = ends
        ends = _break_ends(day.downtime, truck, leaves, leaves + drive)
    return int(leaves)


@inlined
def _drive_on(day: Day, truck: Record, order: int, plant: int, after: int) -> int:
    """The empty drive from a site, for a truck that was loaded at `plant`."""
    depot = plant if truck.home == NONE else truck.home
    return int(day.from_site[order, depot if after == NONE else day.trips[after].plant])


@inlined
def _drive_replaced(day: Day, truck: Record, trip: Record) -> int:
    """The empty drive that the truck makes in this gap as things stand."""
    if trip.before != NONE:
        before = day.trips[trip.before]
        return _drive_on(day, truck, before.order, before.plant, trip.after)
    if trip.after == NONE or truck.start == NONE:
        return 0
    return int(day.between[truck.start, day.trips[trip.after].plant])


@inlined
def _break_ends(downtime: Table, truck: Record, start: int, end: int) -> int:
    """The end of a break that the truck would be out during, or NO_LIMIT if there is none."""
    for stop in range(truck.first_stop, truck.end_stop):
        if start < downtime[stop].end and end > downtime[stop].start:
            return min(int(downtime[stop].end), NO_LIMIT - 1)
    return NO_LIMIT


@inlined
def _put_times(
    day: Day, load: Record, trip: Record, free: int, loading: int, lead: int, patience: int
) -> None:
    """The earliest pour that the bays allow, and the latest loading for it."""
    plant, loadings = day.plants[trip.plant], day.loadings[trip.plant]
    just_in_time = load.wanted - lead
    start = first_free(plant, loadings, day.downtime, max(free, just_in_time - patience), loading)
    aim = min(just_in_time - load.early, plant.closes - loading)
    if start < aim:
        start = last_free(plant, loadings, day.downtime, aim, loading)
    trip.load_start, trip.load_end = start, start + loading
    trip.pour_start = max(load.wanted, start + lead)


@inlined
def _put_price(
    day: Day, load: Record, order: Record, truck: Record, trip: Record, truck_wait: int
) -> None:
    state = day.state[0]
    trip.overdue = max(0, trip.pour_start - load.deadline)
    call_in = state.truck_price if truck.last == NONE else 0.0
    trip.shared = call_in * (1 - FIRST_TRIP_SHARE)
    trip.cost = (
        order.wait_price * (trip.pour_start - load.due)
        + state.truck_wait_price * truck_wait
        + state.travel_price * trip.driving
        + call_in
    )
    # A small truck is no bargain if it leaves the order needing one more trip.
    left = order.volume - order.delivered - trip.volume
    trips_left = (left + order.largest_load - 1) // order.largest_load if state.priced else 0
    trip.price = trip.cost - trip.shared + order.trip_price * trips_left


@inlined
def _beats(trip: Record, best: Record, by_price: int) -> bool:
    """Kinable et al.'s criteria (earliest, least waste, largest), with price woven in."""
    if trip.overdue != best.overdue:
        return bool(trip.overdue < best.overdue)
    if trip.price != best.price and (by_price or trip.pour_start == best.pour_start):
        return bool(trip.price < best.price)
    ours = (trip.pour_start, trip.waste, -trip.capacity, trip.driving)
    return ours < (best.pour_start, best.waste, -best.capacity, best.driving)
