"""A backtracking search: for one load after another, every truck and every place in its day.

Each pour is kept at the earliest time that its order and its truck allow.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.network import Records, record
from solvers.jit import entry, inlined

MOST_LOADS = 62
"""A set of loads is the bits of one integer. Orders with more count as feasible, which is safe."""

NONE = -1
INFEASIBLE, FEASIBLE, UNKNOWN = 0, 1, 2

STEP = record("following pour due deadline latest")
"""A load by one kind of truck at one stage. `due` and `deadline` count from its pour's start."""
TRUCK = record("kind twin first")
"""`twin` is an earlier truck just like it, and `first` the first load of its day."""
PLACED = record("position order stage place truck before after pour due deadline latest")
"""`place` is a truck, to be first on it, or the number of trucks plus the load to follow."""

Table = NDArray[np.int64]


class Search(NamedTuple):
    steps: Records
    """By stage and kind."""
    first_stage: Table
    turnaround: Table
    """By order and order: from the end of a pour to the start of the same truck's next."""
    ready: Table
    """By truck and order: the earliest pour."""
    trucks: Records
    placed: Records
    times: Table
    """By depth and load."""
    depth: Table


@entry
def try_places(search: Search, orders: Table, tries: int) -> int:
    """Goes on from where the last call ended, unless the depth is `NONE`."""
    placed, depth = search.placed, search.depth[0]
    if depth == NONE:
        for truck in range(len(search.trucks)):
            search.trucks[truck].first = NONE
        depth = 0
        _begin(search, depth, 0, orders[0], search.first_stage[orders[0]])
    for _ in range(tries):
        load = placed[depth]
        load.place += 1
        if load.place == len(search.trucks) + depth:
            if depth == 0:
                return INFEASIBLE
            depth -= 1
            _unlink(search, depth)
        elif _place(search, depth):
            stage = search.steps[load.stage, search.trucks[load.truck].kind].following
            position = load.position + (stage == NONE)
            depth += 1
            if position == len(orders) or depth == MOST_LOADS:
                search.depth[0] = depth
                return FEASIBLE
            order = orders[position]
            _begin(
                search, depth, position, order, search.first_stage[order] if stage < 0 else stage
            )
    search.depth[0] = depth
    return UNKNOWN


@inlined
def _begin(search: Search, depth: int, position: int, order: int, stage: int) -> None:
    load = search.placed[depth]
    load.position, load.order, load.stage, load.place = position, order, stage, NONE


@inlined
def _place(search: Search, depth: int) -> bool:
    """Put the load in its `place`, if every pour can then still be made."""
    placed, load, known = search.placed, search.placed[depth], search.times[depth]
    load.before = max(NONE, load.place - len(search.trucks))
    load.truck = load.place if load.before == NONE else placed[load.before].truck
    truck = search.trucks[load.truck]
    if truck.first == NONE and truck.twin != NONE and search.trucks[truck.twin].first == NONE:
        return False
    load.after = truck.first if load.before == NONE else placed[load.before].after
    step = search.steps[load.stage, truck.kind]
    load.pour, load.due, load.deadline, load.latest = (
        step.pour,
        step.due,
        step.deadline,
        step.latest,
    )
    begins = search.ready[load.truck, load.order]
    if load.before != NONE:
        begins = max(begins, known[load.before] + _apart(search, load.before, depth))
    if depth and placed[depth - 1].order == load.order:
        begins = max(begins, known[depth - 1] + placed[depth - 1].due)
    if begins > load.latest:
        return False
    if (
        load.after != NONE
        and begins + _apart(search, depth, load.after) > placed[load.after].latest
    ):
        return False
    times = search.times[depth + 1]
    for other in range(depth):
        times[other] = known[other]
    times[depth] = begins
    _link(search, depth, depth)
    if _push_later(search, depth):
        return True
    _unlink(search, depth)
    return False


@inlined
def _apart(search: Search, first: int, second: int) -> int:
    one, other = search.placed[first], search.placed[second]
    return int(one.pour + search.turnaround[one.order, other.order])


@inlined
def _link(search: Search, depth: int, linked: int) -> None:
    load = search.placed[depth]
    if load.before == NONE:
        search.trucks[load.truck].first = linked
    else:
        search.placed[load.before].after = linked


@inlined
def _unlink(search: Search, depth: int) -> None:
    _link(search, depth, search.placed[depth].after)


@inlined
def _push_later(search: Search, newest: int) -> bool:
    """Propagate earliest times from the newest load. If that delays it, the rules form a cycle."""
    placed, times = search.placed, search.times[newest + 1]
    moved, index = 1 << newest, newest
    while moved:
        while not moved >> index & 1:
            index = index - 1 if index else newest
        moved ^= 1 << index
        load, begins = placed[index], times[index]
        if begins > load.latest:
            return False
        if load.after != NONE:
            moved |= _delay(times, load.after, begins + _apart(search, index, load.after))
        if index < newest and placed[index + 1].order == load.order:
            moved |= _delay(times, index + 1, begins + load.due)
        if index and placed[index - 1].order == load.order:
            moved |= _delay(times, index - 1, begins - placed[index - 1].deadline)
        if moved >> newest:
            return False
    return True


@inlined
def _delay(times: Table, load: int, until: int) -> int:
    """The load's bit, if it had to move."""
    if times[load] >= until:
        return 0
    times[load] = until
    return 1 << load
