"""Inserts all the loads of an order, by a short depth-first search among candidate positions."""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.pours import gap_after, load_size, pour_seconds
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.sequence.tables import MAX_CANDIDATES, Search
from solvers.kernels.sequence.timing import time_new_order
from solvers.kernels.sequence.tours import copy_pours, put_after
from solvers.problem import NO_LIMIT

MOST_BACKTRACKS, BACKTRACKS_A_COMMIT = 27, 6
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
def _list_candidates(search: Search, index: int, enough: int) -> bool:
    """Says whether the candidates could hold `enough` between them."""
    order, count, room = search.orders[index], 0, 0
    start, finish_by = order.start, order.finish_by
    for position in range(search.tally.openings):
        opening, candidate = search.openings[position], search.candidates[count]
        candidate.after = opening.after
        candidate.ready = max(opening.free_from + search.links[opening.origin, index], start)
        candidate.leave_by = min(
            opening.needed_at - search.links[index, opening.destination], finish_by
        )
        fits = candidate.leave_by - candidate.ready >= search.shortest_pours[index, opening.kind]
        count += fits & (count < MAX_CANDIDATES)
    search.tally.candidates = count
    for position in range(count):
        candidate = search.candidates[position]
        pour = search.pours[candidate.after]
        candidate.kind, candidate.step = pour.kind, NONE
        candidate.size = load_size(order, search.kinds[pour.kind].capacity, NO_LIMIT)
        candidate.detour = (
            search.links[pour.place, index] + search.links[index, search.pours[pour.next].place]
        )
        candidate.detour -= pour.onward - pour.seconds
        twice = 2 * search.shortest_pours[index, pour.kind] + search.links[index, index]
        room += candidate.size if candidate.leave_by - candidate.ready < twice else order.volume
    return room >= enough


@inlined
def _window(search: Search, index: int, step: Row, candidate: Row) -> tuple[int, int, int, int]:
    """The load's volume and pouring time in this candidate, and its earliest and latest start."""
    order, volume = search.orders[index], min(candidate.size, step.outstanding)
    seconds = search.shortest_pours[index, candidate.kind]
    if order.rate > 0:
        seconds = pour_seconds(order, search.kinds[candidate.kind], volume)
    earliest = max(step.due, candidate.ready)
    finish_by = order.finish_by - int(order.pace * (step.outstanding - volume))
    latest = min(step.deadline, min(candidate.leave_by, finish_by) - seconds)
    if candidate.step != NONE:
        last = search.steps[candidate.step]
        turnaround = last.seconds + search.links[index, index]
        earliest = max(earliest, last.earliest + turnaround)
        if step.reach - last.reach < turnaround:
            latest = earliest - 1
    return volume, seconds, earliest, latest


@inlined
def _best_candidate(search: Search, index: int, step: Row) -> int:
    weights, order, best, least = search.weights, search.orders[index], NONE, math.inf
    carried, horizon = weights.large_loads * order.effort / order.volume, search.day.trip_seconds
    for position in range(search.tally.candidates):
        candidate = search.candidates[position]
        volume, seconds, earliest, latest = _window(search, index, step, candidate)
        score = (
            candidate.detour + seconds - carried * volume + weights.delay * (earliest - step.due)
        )
        score += weights.idle_before * min(earliest - candidate.ready, horizon)
        score += weights.idle_after * min(candidate.leave_by - seconds - latest, horizon)
        better = (score < least) & (earliest <= latest) & (step.tried >> position & 1 == 0)
        best, least = (position, score) if better else (best, least)
    return best


@inlined
def _take_candidate(search: Search, index: int, level: int, position: int) -> None:
    step, following = search.steps[level], search.steps[level + 1]
    candidate = search.candidates[position]
    volume, seconds, earliest, latest = _window(search, index, step, candidate)
    least, most = gap_after(search.orders[index], seconds)
    step.tried |= 1 << position
    step.candidate, step.candidate_step = position, candidate.step
    step.earliest, step.seconds = earliest, seconds
    candidate.step = level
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
        pour, candidate = search.pours[slot], search.candidates[step.candidate]
        pour.place, pour.kind, pour.seconds = index, candidate.kind, step.seconds
        pour.shortest_detour = search.kinds[candidate.kind].shortest_detour
        pour.least, pour.most = gap_after(order, step.seconds)
        put_after(search, slot, candidate.after)
    search.pours[order.first_slot + loads - 1].most = 0
    search.loads[index] = loads
    if time_new_order(search, index):
        lacking = search.steps[loads].outstanding
        if lacking > 0:
            search.tally.partial_volume = order.volume - lacking
        else:
            search.tally.lost -= order.worth
        return True
    copy_pours(search, search.spare_pours, search.pours)
    search.loads[index], search.tally.busy = 0, busy
    return False


@kernel
def insert_order(search: Search, index: int, enough: int) -> bool:
    """Insert the order's first loads, up to the one that brings it to `enough`, if that can be."""
    if not _list_candidates(search, index, enough):
        return False
    order, step, level, backtracks = search.orders[index], search.steps[0], 0, MOST_BACKTRACKS
    for position in range(search.tally.candidates):
        search.candidates[position].detour += search.weights.noise * fraction(search.rng)
    step.tried, step.outstanding, step.reach = 0, order.volume, 0
    step.due, step.deadline = order.start, order.latest_start
    while backtracks > 0:
        position = _best_candidate(search, index, search.steps[level])
        if position != NONE:
            _take_candidate(search, index, level, position)
            level += 1
            if search.steps[level].outstanding > order.volume - enough:
                continue
            if _commit(search, index, level):
                return True
        if level == 0:
            break
        # A dead end is mostly the last choice's fault, and a failed commit may be any choice's.
        backtracks -= 1 if position == NONE else BACKTRACKS_A_COMMIT
        far_back = chance(search.rng, 0.1 if position == NONE else 0.9)
        level = _step_back(search, level, below(search.rng, level) if far_back else level - 1)
    return False


@inlined
def _step_back(search: Search, level: int, back_to: int) -> int:
    for undone in range(level - 1, back_to - 1, -1):
        step = search.steps[undone]
        search.candidates[step.candidate].step = step.candidate_step
    return back_to
