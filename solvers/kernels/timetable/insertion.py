"""Cheapest insertion of the wanted load, among the trucks that could be free and near."""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.pours import load_size, seconds_for
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below
from solvers.kernels.timetable.positions import consider_truck, later_trips_cost
from solvers.kernels.timetable.sizing import left_of, plain_plants
from solvers.kernels.timetable.tables import NEAR_PLANTS, Search
from solvers.kernels.timetable.tours import attach, tick_after, touch
from solvers.kernels.timetable.traffic import slowing_at
from solvers.kernels.views import lowest_bit

FIRST_LOOK_IDLE_TRUCKS = 6
"""The kinds of unused truck that are priced, nearest first, once one of them will do."""

STICKY_WAIT = 150
"""Seconds of delay that an old truck is allowed before others are looked at."""

EVERY_PLANT = 10**6


@inlined
def has_truck(trucks: Row, row: int, truck: int) -> bool:
    return trucks[row, truck >> 6] >> (truck & 63) & 1 != 0


@kernel
def insert_load(search: Search, slot: int) -> bool:
    """Fill the slot with the best trip for the wanted load, if there is one."""
    wanted, order = search.wanted, search.orders[search.wanted.order]
    search.choice.score, search.choice.truck, search.candidate.volume = math.inf, NONE, 0
    search.tally.insertion += 1
    if wanted.earliest > min(wanted.latest, wanted.next_pour):
        return False
    _choose(search, order)
    choice = search.choice
    if choice.truck == NONE:
        return False
    touch(search, slot)
    trip = search.trips[slot]
    trip.truck, trip.plant, trip.volume = choice.truck, choice.plant, choice.volume
    trip.outstanding, trip.sequence = wanted.outstanding, wanted.sequence
    trip.load_start, trip.load_end = choice.load_start, choice.load_end
    trip.pour_start, trip.pour_end = choice.pour_start, choice.pour_start + choice.pour_seconds
    trip.leaves = trip.pour_end + order.wash
    trip.free_at = trip.leaves + search.day.buffer
    attach(search, slot)
    return True


@inlined
def _choose(search: Search, order: Row) -> None:
    """Look ever further: at the old truck, at near ones soon, at near ones later, at all."""
    wanted, choice, weights = search.wanted, search.choice, search.weights
    plants = max(
        weights.plants, order.cheapest_supply + 1 if wanted.plant == NONE else order.suppliers
    )
    due = max(wanted.earliest, search.day.now + order.shortest_lead)
    wanted.outward_slowing = slowing_at(search, due - order.shortest_lead + order.least_standing)
    wanted.onward_slowing = slowing_at(search, due + order.shortest_stay)
    wanted.plain_plants = plain_plants(search, order)
    if wanted.sticky:
        promptly = min(wanted.latest, due + STICKY_WAIT)
        for truck in (wanted.old_truck, wanted.other_old_truck):
            if truck != NONE:
                consider_truck(search, truck, promptly, plants)
        if choice.truck != NONE:
            return
    soon, later = (
        min(wanted.latest, due + weights.first_look_delay),
        min(wanted.latest, due + search.day.long_wait),
    )
    if wanted.old_truck != NONE:
        consider_truck(search, wanted.old_truck, soon, plants)
    _look_at_busy_trucks(search, order, soon, plants)
    if choice.truck == NONE and later > soon:
        _look_at_busy_trucks(search, order, later, plants)
    _look_at_idle_trucks(search, order, max(soon, later), plants)
    if choice.truck == NONE and weights.thorough:
        _look_at_busy_trucks(search, order, wanted.latest, EVERY_PLANT)
        _look_at_idle_trucks(search, order, wanted.latest, EVERY_PLANT)
    if choice.truck == NONE and weights.may_hire:
        _look_at_hired_trucks(search, plants)


@inlined
def _look_at_hired_trucks(search: Search, plants: int) -> None:
    day, wanted = search.day, search.wanted
    count, wanted.hiring = day.trucks - day.own_trucks, True
    offset = below(search.rng, count)
    for position in range(count):
        index = day.own_trucks + (offset + position) % count
        if has_truck(search.admitted, wanted.order, index):
            consider_truck(search, index, wanted.latest, plants)
        if search.choice.truck != NONE:
            break
    wanted.hiring = False


@kernel
def _look_at_busy_trucks(search: Search, order: Row, latest: int, plants: int) -> None:
    wanted, day = search.wanted, search.day
    stay = order.shortest_stay + order.homeward + day.buffer
    if order.unload == NONE and order.rate > 0:
        least = load_size(order, day.smallest_capacity, left_of(order, wanted.outstanding))
        if order.fitted:
            least = (
                0 if wanted.plain_plants == 0 or wanted.volume > 0 else min(least, wanted.largest)
            )
        stay += seconds_for(max(least, wanted.volume), order.rate)
    # Whatever the plant and the delay, the truck is needed between these ticks.
    first_tick = tick_after(search, latest - order.shortest_lead)
    last_tick = tick_after(search, wanted.earliest + stay)
    for word in range(day.words):
        trucks = search.admitted[wanted.order, word] & search.busy[day.ticks, word]
        if day.plants > day.local_plants and plants <= NEAR_PLANTS:
            trucks &= _near_trucks(search, wanted.order, word)
        for tick in range(first_tick, last_tick if trucks != 0 else 0):
            trucks &= ~search.busy[tick, word]
        while trucks != 0:
            consider_truck(search, word * 64 + lowest_bit(trucks), latest, plants)
            trucks &= trucks - 1


@inlined
def _near_trucks(search: Search, order: int, word: int) -> int:
    trucks = 0
    for position in range(search.day.local_plants):
        trucks |= search.trucks_at_plant[search.local_plants[order, position], word]
    return trucks


@kernel
def _look_at_idle_trucks(search: Search, order: Row, latest: int, plants: int) -> None:
    """Trucks with no trip yet, the nearest first, and one of each kind."""
    wanted, tally, day, weights = search.wanted, search.tally, search.day, search.weights
    left = wanted.outstanding - load_size(order, day.largest_capacity, wanted.outstanding)
    driven = order.round_trip * min(wanted.outward_slowing, wanted.onward_slowing)
    least = day.cheapest_truck * weights.new_truck + weights.travel * driven
    away = order.shortest_lead + order.shortest_stay + order.homeward
    least += day.trip_pay * (away + weights.guarantee * max(0, day.least_guarantee - away))
    if least + later_trips_cost(search, order, left) - weights.same_truck >= search.choice.score:
        return
    plant = search.supplies[wanted.order, 0].plant if wanted.plant == NONE else wanted.plant
    budget = day.trucks if plants == EVERY_PLANT else FIRST_LOOK_IDLE_TRUCKS
    tally.scan += 1
    for position in range(NONE, day.trucks):
        index = wanted.old_truck if position == NONE else search.nearest_trucks[plant, position]
        if index == NONE or index >= day.own_trucks or has_truck(search.busy, day.ticks, index):
            continue
        truck = search.trucks[index]
        if search.kind_seen[truck.kind] == tally.scan:
            continue
        search.kind_seen[truck.kind] = tally.scan
        in_time = search.trips[truck.head].free_at + order.shortest_lead <= latest
        if in_time and has_truck(search.admitted, wanted.order, index):
            consider_truck(search, index, latest, plants)
            budget -= 1
            if budget <= 0 and search.choice.truck != NONE:
                return
