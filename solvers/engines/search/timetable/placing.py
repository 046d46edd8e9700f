"""Finds the wanted load a truck, looking only at those that could be free and near."""

from __future__ import annotations

import math

from solvers.engines.search.records import NONE, Row
from solvers.engines.search.timetable.offers import consider_truck, later_trips_cost
from solvers.engines.search.timetable.tables import NEAR_PLANTS, Search
from solvers.engines.search.timetable.tours import attach, tick_after, touch
from solvers.engines.search.views import lowest_bit
from solvers.jit import inlined, kernel

FIRST_LOOK_PLANTS = 4
FIRST_LOOK_IDLE_TRUCKS = 12


@inlined
def has_truck(trucks: Row, row: int, truck: int) -> bool:
    return trucks[row, truck >> 6] >> (truck & 63) & 1 != 0  # type: ignore[no-any-return]


@kernel
def place(search: Search, slot: int) -> bool:
    """Fill the slot with the best trip for the wanted load, if there is one."""
    wanted, order = search.wanted, search.orders[search.wanted.order]
    search.choice.score, search.choice.truck = math.inf, NONE
    if wanted.earliest > min(wanted.latest, wanted.next_pour):
        return False
    _look(search, order, False)
    if search.choice.truck == NONE:
        _look(search, order, True)
    choice = search.choice
    if choice.truck == NONE:
        return False
    touch(search, slot)
    trip = search.trips[slot]
    trip.truck, trip.plant, trip.volume = choice.truck, choice.plant, choice.volume
    trip.outstanding, trip.sequence = wanted.outstanding, wanted.sequence
    trip.load_start, trip.load_end = choice.load_start, choice.load_end
    trip.pour_start, trip.pour_end = choice.pour_start, choice.pour_start + choice.pour_seconds
    trip.free_at = trip.pour_end + order.wash + search.day.buffer
    attach(search, slot)
    return True


@kernel
def _look(search: Search, order: Row, everywhere: bool) -> None:
    wanted, day = search.wanted, search.day
    latest, plants = wanted.latest, order.suppliers
    if not everywhere:
        latest = min(latest, max(wanted.earliest, day.now) + search.taste.patience)
        plants = plants if wanted.plant != NONE else min(plants, search.taste.plants)
    size = min(order.max_load, day.usual_capacity)
    # Whatever the plant and the delay, the truck is needed between these ticks.
    first_tick = tick_after(search, latest - order.shortest_lead)
    last_tick = tick_after(search, wanted.earliest + order.shortest_stay)
    for word in range(day.words):
        trucks = search.admitted[wanted.order, word] & search.busy[day.ticks, word]
        if day.plants > NEAR_PLANTS and not everywhere:
            trucks &= _near_trucks(search, wanted.order, word)
        for tick in range(first_tick, last_tick if trucks != 0 else 0):
            trucks &= ~search.busy[tick, word]
        while trucks != 0:
            consider_truck(search, word * 64 + lowest_bit(trucks), latest, plants, size)
            trucks &= trucks - 1

    left = max(0, wanted.outstanding - min(order.max_load, day.largest_capacity))
    least = day.truck * search.taste.new_truck + search.taste.travel * order.round_trip
    least += later_trips_cost(search, order, left, size) - search.taste.same_truck
    if least < search.choice.score:
        budget = day.trucks if everywhere else FIRST_LOOK_IDLE_TRUCKS
        _look_at_idle_trucks(search, order, latest, plants, size, budget)


@inlined
def _near_trucks(search: Search, order: int, word: int) -> int:
    trucks = 0
    for position in range(NEAR_PLANTS):
        trucks |= search.visitors[search.near_plants[order, position], word]
    return trucks


@inlined
def _look_at_idle_trucks(
    search: Search, order: Row, latest: int, plants: int, size: int, budget: int
) -> None:
    """Trucks with no trip yet, the nearest first, and one of each kind."""
    wanted, tally = search.wanted, search.tally
    plant = search.supplies[wanted.order, 0].plant if wanted.plant == NONE else wanted.plant
    tally.scan += 1
    for position in range(NONE, search.day.trucks):
        index = wanted.old_truck if position == NONE else search.standby[plant, position]
        if index == NONE or has_truck(search.busy, search.day.ticks, index):
            continue
        truck = search.trucks[index]
        if search.kind_seen[truck.kind] == tally.scan:
            continue
        search.kind_seen[truck.kind] = tally.scan
        in_time = search.trips[truck.head].free_at + order.shortest_lead <= latest
        if in_time and has_truck(search.admitted, wanted.order, index):
            consider_truck(search, index, latest, plants, size)
            budget -= 1
            if budget <= 0 and search.choice.truck != NONE:
                return
