"""Finds trucks for all the loads of an order, by a short depth-first search among the openings."""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.pacing import gap_after, pour_seconds
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.sequence.tables import MAX_SEATS, Search
from solvers.kernels.sequence.timing import time_new_order
from solvers.kernels.sequence.tours import copy_pours, put_after

PATIENCE, COMMIT_PATIENCE = 27, 6
"""The dead ends that a try may run into, and how many of them a failed commit counts as."""


@kernel
def list_openings(search: Search) -> None:
    """The links that have time to spare."""
    pours, tally, count = search.pours, search.tally, 0
    for slot in range(search.day.slots):
        pour = pours[slot]
        search.openings[count].after = slot
        count += pours[pour.next].latest - pour.earliest - pour.onward >= pour.shortest_detour
    tally.openings = count
    for position in range(count):
        opening = search.openings[position]
        pour = pours[opening.after]
        opening.kind, opening.origin = pour.kind, pour.place
        opening.destination = pours[pour.next].place
        opening.free_from, opening.needed_at = pour.earliest + pour.seconds, pours[pour.next].latest


@inlined
def _list_seats(search: Search, index: int, enough: int) -> bool:
    """Says whether the seats could hold `enough` between them."""
    order, count, room = search.orders[index], 0, 0
    start, finish_by = order.start, order.finish_by
    for position in range(search.tally.openings):
        opening, seat = search.openings[position], search.seats[count]
        seat.after = opening.after
        seat.ready = max(opening.free_from + search.links[opening.origin, index], start)
        seat.leave_by = min(opening.needed_at - search.links[index, opening.destination], finish_by)
        fits = seat.leave_by - seat.ready >= search.shortest_pours[index, opening.kind]
        count += fits & (count < MAX_SEATS)
    search.tally.seats = count
    for position in range(count):
        seat = search.seats[position]
        pour = search.pours[seat.after]
        seat.kind, seat.step = pour.kind, NONE
        seat.size = min(search.kinds[pour.kind].capacity, order.max_load)
        seat.detour = (
            search.links[pour.place, index] + search.links[index, search.pours[pour.next].place]
        )
        seat.detour -= pour.onward - pour.seconds
        twice = 2 * search.shortest_pours[index, pour.kind] + search.links[index, index]
        room += seat.size if seat.leave_by - seat.ready < twice else order.volume
    return room >= enough


@inlined
def _window(search: Search, index: int, step: Row, seat: Row) -> tuple[int, int, int, int]:
    """The load's volume and pouring time in this seat, and its earliest and latest start."""
    order, volume = search.orders[index], min(seat.size, step.outstanding)
    seconds = search.shortest_pours[index, seat.kind]
    if order.rate > 0:
        seconds = pour_seconds(order, search.kinds[seat.kind], volume)
    earliest = max(step.due, seat.ready)
    finish_by = order.finish_by - int(order.pace * (step.outstanding - volume))
    latest = min(step.deadline, min(seat.leave_by, finish_by) - seconds)
    if seat.step != NONE:
        last = search.steps[seat.step]
        turnaround = last.seconds + search.links[index, index]
        earliest = max(earliest, last.earliest + turnaround)
        if step.reach - last.reach < turnaround:
            latest = earliest - 1
    return volume, seconds, earliest, latest


@inlined
def _best_seat(search: Search, index: int, step: Row) -> int:
    taste, order, best, least = search.taste, search.orders[index], NONE, math.inf
    carried, horizon = taste.large_loads * order.effort / order.volume, search.day.trip_seconds
    for position in range(search.tally.seats):
        seat = search.seats[position]
        volume, seconds, earliest, latest = _window(search, index, step, seat)
        score = seat.detour + seconds - carried * volume + taste.delay * (earliest - step.due)
        score += taste.idle_before * min(earliest - seat.ready, horizon)
        score += taste.idle_after * min(seat.leave_by - seconds - latest, horizon)
        better = (score < least) & (earliest <= latest) & (step.tried >> position & 1 == 0)
        best, least = (position, score) if better else (best, least)
    return best


@inlined
def _take_seat(search: Search, index: int, level: int, position: int) -> None:
    step, following, seat = search.steps[level], search.steps[level + 1], search.seats[position]
    volume, seconds, earliest, latest = _window(search, index, step, seat)
    least, most = gap_after(search.orders[index], seconds)
    step.tried |= 1 << position
    step.seat, step.seat_step, step.earliest, step.seconds = position, seat.step, earliest, seconds
    seat.step = level
    following.outstanding, following.reach = step.outstanding - volume, step.reach + most
    following.due, following.deadline = earliest + least, latest + most
    following.tried = 0 if least <= most else -1


@kernel
def _commit(search: Search, index: int, loads: int) -> bool:
    """Put the chosen loads in. Each fits alone, but together they may push a neighbour too far."""
    order, busy = search.orders[index], search.tally.busy
    copy_pours(search, search.pours, search.spare_pours)
    for level in range(loads - 1, -1, -1):
        step, slot = search.steps[level], order.first_slot + level
        pour, seat = search.pours[slot], search.seats[step.seat]
        pour.place, pour.kind, pour.seconds = index, seat.kind, step.seconds
        pour.shortest_detour = search.kinds[seat.kind].shortest_detour
        pour.least, pour.most = gap_after(order, step.seconds)
        put_after(search, slot, seat.after)
    search.pours[order.first_slot + loads - 1].most = 0
    search.loads[index] = loads
    if time_new_order(search, index):
        lacking = search.steps[loads].outstanding
        if lacking > 0:
            search.tally.foothold = order.volume - lacking
        else:
            search.tally.lost -= order.worth
        return True
    copy_pours(search, search.spare_pours, search.pours)
    search.loads[index], search.tally.busy = 0, busy
    return False


@kernel
def seat_order(search: Search, index: int, enough: int) -> bool:
    """Seat the order's first loads, up to the one that brings it to `enough`, if that can be."""
    if not _list_seats(search, index, enough):
        return False
    order, step, level, patience = search.orders[index], search.steps[0], 0, PATIENCE
    for position in range(search.tally.seats):
        search.seats[position].detour += search.taste.noise * fraction(search.dice)
    step.tried, step.outstanding, step.reach = 0, order.volume, 0
    step.due, step.deadline = order.start, order.latest_start
    while patience > 0:
        position = _best_seat(search, index, search.steps[level])
        if position != NONE:
            _take_seat(search, index, level, position)
            level += 1
            if search.steps[level].outstanding > order.volume - enough:
                continue
            if _commit(search, index, level):
                return True
        if level == 0:
            break
        # A dead end is mostly the last seat's fault, and a failed commit any seat's.
        patience -= 1 if position == NONE else COMMIT_PATIENCE
        far_back = chance(search.dice, 0.1 if position == NONE else 0.9)
        level = _step_back(search, level, below(search.dice, level) if far_back else level - 1)
    return False


@inlined
def _step_back(search: Search, level: int, back_to: int) -> int:
    for undone in range(level - 1, back_to - 1, -1):
        step = search.steps[undone]
        search.seats[step.seat].step = step.seat_step
    return back_to
