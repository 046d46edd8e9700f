"""Prices the candidate positions of the wanted load on one truck: each gap and plant.

Most are ruled out here: as too late by the least that their drives could take, or as too dear by a
guess at the traffic that they would meet. `timing` has the rest, and is exact.
"""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.pours import gap_after, load_size, pour_seconds, seconds_for
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import fraction
from solvers.kernels.timetable.links import drive_between, least_onward, link
from solvers.kernels.timetable.shifts import least_pay_rise
from solvers.kernels.timetable.sizing import can_carry, fitted_volume, left_of
from solvers.kernels.timetable.tables import NEAR_PLANTS, Search
from solvers.kernels.timetable.timing import consider_plant
from solvers.kernels.timetable.traffic import slowing_at
from solvers.problem import NO_LIMIT, NO_ROAD


@inlined
def later_trips_cost(search: Search, order: Row, left: int) -> float:
    """A guess at what carrying the `left` volume will cost, so that large loads get their due."""
    weights = search.weights
    if weights.typical_load > 0:
        typical = load_size(order, weights.typical_load, NO_LIMIT)
        trips = float((left + typical - 1) // typical)
    else:
        trips = left / load_size(order, search.day.usual_capacity, NO_LIMIT)
    each = (weights.travel + search.day.trip_pay) * order.round_trip + search.day.scale
    return weights.later_trips * trips * each


@kernel
def consider_truck(search: Search, index: int, latest: int, plants: int) -> None:
    """Make this truck the choice if it beats it, pouring by `latest` from the nearest `plants`."""
    wanted, candidate = search.wanted, search.candidate
    if (index >= search.day.own_trucks) != wanted.hiring:
        return
    order, truck = search.orders[wanted.order], search.trucks[index]
    candidate.truck, candidate.first_supply, suppliers = index, 0, min(plants, order.suppliers)
    while candidate.first_supply < suppliers:
        candidate.last_supply, volume = suppliers, wanted.volume
        if volume > 0:
            volume = volume if can_carry(order, truck, wanted.outstanding, volume) else 0
        elif order.fitted:
            alike = max(candidate.first_supply + 1, wanted.plain_plants)
            candidate.last_supply = min(alike, suppliers)
            volume = fitted_volume(search, truck, candidate.first_supply)
            while wanted.plain_plants == 0 and candidate.last_supply < suppliers:
                if fitted_volume(search, truck, candidate.last_supply) != volume:
                    break
                candidate.last_supply += 1
        else:
            volume = load_size(order, truck.capacity, left_of(order, wanted.outstanding))
        if volume > 0:
            _consider_volume(search, volume, latest, plants)
        candidate.first_supply = candidate.last_supply
        # A plant so far off that its loads may have to be smaller seldom beats one that is not.
        seen_best = candidate.first_supply > order.cheapest_supply and wanted.plain_plants > 0
        if seen_best and search.choice.truck != NONE and plants <= NEAR_PLANTS:
            break


@inlined
def _consider_volume(search: Search, volume: int, latest: int, plants: int) -> None:
    wanted, candidate, weights = search.wanted, search.candidate, search.weights
    index = candidate.truck
    order, truck = search.orders[wanted.order], search.trucks[index]
    # Most trucks carry what the one before did, and these divisions are slow.
    if volume != candidate.volume or (order.unload == NONE and order.rate == 0):
        candidate.volume, candidate.pour_seconds = volume, pour_seconds(order, truck, volume)
        candidate.later_trips = later_trips_cost(search, order, wanted.outstanding - volume)
        fastest = search.day.fastest_plant
        candidate.batching = seconds_for(volume, fastest) if fastest > 0 else 0
    seconds = candidate.pour_seconds
    if wanted.pour_seconds != NONE and seconds != wanted.pour_seconds:
        return
    least, most = gap_after(order, seconds)
    if (
        most < least
        and volume < wanted.outstanding - order.plus
        and order.locks == 0
        and not order.allow_partial
    ):
        return
    earliest = max(wanted.earliest, wanted.next_pour - most) if wanted.bridge else wanted.earliest
    latest = min(latest, wanted.finish_by - seconds, wanted.next_pour - least)
    candidate.bridged_from = -NO_LIMIT
    if wanted.bridge:
        candidate.bridged_from = wanted.next_pour - most + search.day.safety
    candidate.earliest, candidate.latest = earliest, latest

    score = weights.noise * fraction(search.rng) + candidate.later_trips
    score -= (
        weights.same_truck
        if (index == wanted.old_truck) | (index == wanted.other_old_truck)
        else 0.0
    )
    before, lead = search.trips[truck.head], order.shortest_lead + candidate.batching
    soonest_back = earliest + seconds + order.wash + order.homeward
    while earliest <= latest and before.free_at + lead <= latest:
        after = search.trips[before.next]
        if after.load_start >= soonest_back:
            _consider_gap(search, before, after, plants, score)
        if after.order == NONE:
            break
        before = after


@inlined
def _gap_score(search: Search, before: Row, after: Row, slowing: float) -> float:
    """A truck not yet in use costs its price. Any other saves the drive that the trip replaces."""
    truck = search.trucks[search.candidate.truck]
    if before.order == NONE and after.order == NONE:
        return truck.fixed_cost * search.weights.new_truck
    saved = min(drive_between(search, before, after), 2 * 3600) * search.day.least_factor * slowing
    score = -search.weights.travel * saved
    mends_tour = search.tally.broken > 0 and link(search, truck, before, after)[1] > 0
    return score - 20 * search.day.scale if mends_tour else score


@inlined
def _no_plant_will_do(
    search: Search, before: Row, after: Row, score: float, slowing: float
) -> bool:
    """Whether even the shortest way by a near plant is too late or too dear."""
    wanted, candidate = search.wanted, search.candidate
    order, inward = search.orders[wanted.order], search.inward[wanted.order, before.exit]
    onward = search.least_drives[order.place, after.plant]
    ready = before.free_at + inward + order.least_standing + candidate.batching
    pour = max(candidate.earliest, ready)
    late = pour > min(
        candidate.latest, after.load_start - onward - candidate.pour_seconds - order.wash
    )
    driven = inward * min(slowing, wanted.outward_slowing) + onward * wanted.onward_slowing
    score += search.weights.travel * driven + wanted.delay_cost * (pour - wanted.earliest)
    return late | (score >= search.choice.score)


@inlined
def _consider_gap(search: Search, before: Row, after: Row, plants: int, score: float) -> None:
    wanted, candidate, weights, day = search.wanted, search.candidate, search.weights, search.day
    order, truck = search.orders[wanted.order], search.trucks[candidate.truck]
    slowing = wanted.outward_slowing if before.order == NONE else slowing_at(search, before.leaves)
    score += _gap_score(search, before, after, slowing)
    if truck.has_rules:
        score += least_pay_rise(search, before, after)
    quick = plants <= NEAR_PLANTS and after.plant != NONE
    if quick and _no_plant_will_do(search, before, after, score, slowing):
        return
    onward = least_onward(search, order, after)
    least_empty = search.nearest_depot[before.exit] * slowing + onward * wanted.onward_slowing
    for position in range(candidate.first_supply, candidate.last_supply):
        supply = search.supplies[wanted.order, position]
        loaded = supply.least_drive * wanted.outward_slowing
        if score + weights.travel * (loaded + least_empty) >= search.choice.score:
            break
        if wanted.plant != NONE and supply.plant != wanted.plant:
            continue
        back = search.least_drives[before.exit, supply.plant]
        depot = supply.plant if after.plant == NONE else after.plant
        onward = search.least_drives[order.place, depot]
        driven = back * slowing + loaded + onward * wanted.onward_slowing
        bound = score + weights.travel * driven
        bound += (supply.cost - order.least_plant_cost) * candidate.volume
        if bound >= search.choice.score or back >= NO_ROAD or onward >= NO_ROAD:
            continue
        stay = candidate.pour_seconds + order.wash + onward
        last_pour = min(candidate.latest, after.load_start - day.buffer - stay)
        soonest = max(before.free_at + back, day.now) + search.plants[supply.plant].load_seconds
        pour = max(candidate.earliest, soonest + supply.least_lead + candidate.batching)
        waiting = wanted.delay_cost * (pour - wanted.earliest)
        if (pour <= last_pour) & (bound + waiting < search.choice.score):
            candidate.score, candidate.plant = bound, supply.plant
            search.gap.guessed = driven
            consider_plant(search, before, after, supply.drive)
