"""Finds the best times for the candidate, whose truck, gap and plant are set, and prices them."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.bays import room_between
from solvers.kernels.timetable.links import (
    arrival,
    at_depot,
    return_meets_downtime,
    seconds_to_load,
)
from solvers.kernels.timetable.packing_costs import fragments_left
from solvers.kernels.timetable.shifts import keeps_rules, later_is_cheaper, pay, shift_with
from solvers.kernels.timetable.sizing import loading_seconds
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import change_cost, thin_age
from solvers.kernels.timetable.traffic import drive_end, drive_start, first_quick_start
from solvers.problem import NO_LIMIT

IDLE_HORIZON = 3600
"""A truck that has stood longer than this is no worse a fit than one that has stood this long."""


@kernel
def consider_plant(search: Search, before: Row, after: Row, outward: int) -> None:
    """`outward` is the normal drive from it to the site."""
    candidate, gap, day = search.candidate, search.gap, search.day
    order, truck = search.orders[search.wanted.order], search.trucks[candidate.truck]
    gap.before, gap.after = after.previous, before.next
    gap.back, gap.outward = search.drives[before.exit, candidate.plant], outward
    gap.onward = search.drives[order.place, candidate.plant if after.plant == NONE else after.plant]
    if return_meets_downtime(search, truck, before, gap.back):
        return
    on_site = candidate.pour_seconds + order.wash
    gap.stay, gap.rested_load = on_site + gap.onward, -NO_LIMIT
    gap.back_at = arrival(search, truck, before, gap.back)
    last_pour, needed = candidate.latest, after.load_start - day.buffer
    if last_pour + on_site + gap.onward * day.most_factor > needed:
        last_pour = min(last_pour, drive_start(search, needed, gap.onward) - on_site)
    gap.loading = loading_seconds(search.plants[candidate.plant], candidate.volume)
    first_load = max(gap.back_at, day.now)
    is_plain = truck.windows == 0 and not truck.has_rules and order.baseline_trips == 0
    if is_plain and candidate.bridged_from <= candidate.earliest:
        _consider_times(search, first_load, candidate.earliest, last_pour)
        return
    _consider_between_downtimes(search, first_load, last_pour)
    if gap.rested_load > first_load:
        _consider_between_downtimes(search, gap.rested_load, last_pour)


@kernel
def _consider_between_downtimes(search: Search, free_from: int, last_pour: int) -> None:
    candidate, gap = search.candidate, search.gap
    order, truck = search.orders[search.wanted.order], search.trucks[candidate.truck]
    former = NO_LIMIT
    if search.wanted.sequence < order.baseline_trips:
        former = search.baseline[order.first_baseline + search.wanted.sequence].pour_start
    is_first = gap.before == truck.head and gap.after != truck.head + 1
    saves_pay = truck.has_rules and is_first and later_is_cheaper(search)
    last_window = truck.first_window + truck.windows
    for index in range(truck.first_window, last_window + 1):
        until = last_pour
        if index < last_window:
            leaves = drive_start(search, search.windows[index].start, gap.onward)
            until = min(last_pour, leaves - candidate.pour_seconds - order.wash)
        _consider_times(search, free_from, candidate.earliest, until)
        if candidate.earliest < candidate.bridged_from <= until:
            _consider_times(search, free_from, candidate.bridged_from, until)
        if saves_pay and candidate.earliest < until < NO_LIMIT // 2:
            _consider_times(search, free_from, until, until)
        if candidate.earliest < former <= until:
            _consider_times(search, free_from, former, until)
        if index < last_window:
            free_from = max(free_from, search.windows[index].end)


@kernel
def _consider_times(search: Search, free_from: int, first_pour: int, last_pour: int) -> None:
    """Pour as soon as can be, loading early if the bay is taken; or load late and pour later."""
    wanted, candidate, drive = search.wanted, search.candidate, search.gap.outward
    order, plant = search.orders[wanted.order], search.plants[candidate.plant]
    loading, first_load = search.gap.loading, max(free_from, plant.opens)
    at_plant, oldest = loading + plant.prepare, order.max_age - candidate.pour_seconds
    pour, on_time = first_pour, _departure(search, first_pour - order.setup) - at_plant
    if on_time < first_load:
        pour, on_time = drive_end(search, first_load + at_plant, drive) + order.setup, first_load
    longest_drive = oldest - at_plant - order.setup
    if pour > last_pour or longest_drive < (0 if search.day.traffic else drive):
        return
    if candidate.score + wanted.delay_cost * (pour - wanted.earliest) >= search.choice.score:
        return
    earliest, last_load = max(first_load, pour - oldest), plant.closes - loading
    if order.max_truck_wait < NO_LIMIT:
        too_early = drive_start(search, pour - order.setup - order.max_truck_wait - 1, drive)
        earliest = max(earliest, too_early - at_plant + 1)
    load = room_between(search, candidate.plant, loading, earliest, min(on_time, last_load), True)
    if load != NO_LIMIT:
        ready = pour if load == on_time else drive_end(search, load + at_plant, drive) + order.setup
        _keep_if_best(search, load, loading, pour - ready, pour)
    if load != on_time:
        last_load = min(last_load, drive_start(search, last_pour - order.setup, drive) - at_plant)
        load = _first_fresh_room(search, loading, on_time + 1, last_load, longest_drive)
        if load != NO_LIMIT:
            pour = drive_end(search, load + at_plant, drive) + order.setup
            _keep_if_best(search, load, loading, 0, pour)


@inlined
def _departure(search: Search, arrives: int) -> int:
    """The last with which the candidate is on site by then."""
    if not search.day.traffic:
        return arrives - search.gap.outward
    last = search.departures[search.candidate.plant]
    if last.arrives != arrives or last.drive != search.gap.outward:
        last.arrives, last.drive = arrives, search.gap.outward
        last.leaves = drive_start(search, arrives, last.drive)
    return last.leaves


@inlined
def _first_fresh_room(
    search: Search, loading: int, first: int, last: int, longest_drive: int
) -> int:
    """The first start with a free bay whose load the traffic does not make too old, or NO_LIMIT."""
    plant = search.candidate.plant
    at_plant = loading + search.plants[plant].prepare
    while True:
        load = room_between(search, plant, loading, first, last, False)
        if load == NO_LIMIT or not search.day.traffic:
            return load
        departs = first_quick_start(search, load + at_plant, search.gap.outward, longest_drive)
        if departs == load + at_plant or departs == NO_LIMIT:
            return NO_LIMIT if departs == NO_LIMIT else load
        first = departs - at_plant


@kernel
def _seconds_empty(search: Search, load: int, pour: int) -> int:
    """Of the drives before and after the candidate at these times. It also sets `gap.stay`."""
    candidate, gap, before = search.candidate, search.gap, search.trips[search.gap.before]
    inward = gap.back_at - before.free_at
    if at_depot(search, before):
        truck = search.trucks[candidate.truck]
        inward = seconds_to_load(search, truck, before, gap.back, load, False)
    washed = pour + candidate.pour_seconds + search.orders[search.wanted.order].wash
    back = drive_end(search, washed, gap.onward)
    gap.stay = back - pour
    seconds: int = inward + back - washed
    return seconds


@inlined
def _keep_if_best(search: Search, load: int, loading: int, wait: int, pour: int) -> None:
    wanted, candidate, day = search.wanted, search.candidate, search.day
    order = search.orders[wanted.order]
    changes = change_cost(search, order, wanted.sequence, candidate.truck, candidate.plant, pour)
    score = candidate.score + wanted.delay_cost * (pour - wanted.earliest) + day.truck_wait * wait
    idle = min(load - max(search.gap.back_at, day.now), IDLE_HORIZON)
    score += search.weights.idle * idle + changes
    if day.packing:
        score += fragments_left(search, load, pour)
    if day.safety > 0:
        thin = max(0, pour + day.safety - wanted.joint) + max(0, candidate.bridged_from - pour)
        score += day.thin_margin * thin
        score += thin_age(search, order, pour + candidate.pour_seconds - load)
    choice, truck = search.choice, search.trucks[candidate.truck]
    if day.traffic and score < choice.score:
        departs = load + loading + search.plants[candidate.plant].prepare
        driven = pour - wait - order.setup - departs + _seconds_empty(search, load, pour)
        score += search.weights.travel * (driven - search.gap.guessed)
    if truck.has_rules and score < choice.score:
        call_in, finish = shift_with(search, truck, load, pour)
        score += pay(search, truck, finish - call_in, search.weights.guarantee) - search.gap.counted
        if score < choice.score and not keeps_rules(search, load, pour, call_in, finish):
            return
    if score < choice.score:
        choice.score, choice.truck, choice.plant = score, candidate.truck, candidate.plant
        choice.volume, choice.pour_seconds = candidate.volume, candidate.pour_seconds
        choice.load_start, choice.load_end, choice.pour_start = load, load + loading, pour
