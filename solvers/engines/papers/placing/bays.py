"""When a plant has a bay free."""

from __future__ import annotations

from solvers.engines.papers.placing.tables import NONE, Record, Table
from solvers.jit import inlined, kernel
from solvers.problem import NO_LIMIT


@inlined
def _first_from(plant: Record, loadings: Table, time: int) -> int:
    """The index of the first loading that begins at `time` or later."""
    low, high = 0, plant.booked
    while low < high:
        middle = (low + high) >> 1
        if loadings[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _obstacle(
    plant: Record, loadings: Table, downtime: Table, start: int, end: int
) -> tuple[int, int]:
    """A stretch with no free bay that this loading would overlap, or NO_LIMIT twice."""
    for stop in range(plant.first_stop, plant.end_stop):
        if start < downtime[stop].end and end > downtime[stop].start:
            return downtime[stop].start, downtime[stop].end
    first = _first_from(plant, loadings, start - plant.longest + 1)
    for newest in range(first, plant.booked):
        if loadings[newest].start >= end:
            break
        moment = max(start, loadings[newest].start)
        busy, freed = 0, NO_LIMIT
        for other in range(first, newest + 1):
            if loadings[other].end > moment:
                busy += 1
                freed = min(freed, loadings[other].end)
        if busy >= plant.bays:
            return loadings[newest].start, freed
    return NO_LIMIT, NO_LIMIT


@inlined
def first_free(plant: Record, loadings: Table, downtime: Table, start: int, length: int) -> int:
    """The earliest start of a loading from `start` on."""
    if length != plant.asked_length or not plant.asked_from <= start <= plant.first_free:
        plant.asked_from, plant.asked_length = start, length
        freed = start
        while freed < NO_LIMIT:
            plant.first_free = freed
            freed = _obstacle(plant, loadings, downtime, freed, freed + length)[1]
    return int(plant.first_free)


@inlined
def last_free(plant: Record, loadings: Table, downtime: Table, start: int, length: int) -> int:
    """The latest start of a loading up to `start`."""
    while True:
        taken = _obstacle(plant, loadings, downtime, start, start + length)[0]
        if taken == NO_LIMIT:
            return start
        start = taken - length


@inlined
def take_bay(plant: Record, loadings: Table, start: int, end: int) -> None:
    if start == end:
        return
    place = plant.booked
    while place > 0 and loadings[place - 1].start >= start:
        loadings[place] = loadings[place - 1]
        place -= 1
    loadings[place].start, loadings[place].end = start, end
    plant.booked += 1
    plant.longest = max(plant.longest, end - start)
    plant.asked_length = NONE


@inlined
def free_bay(plant: Record, loadings: Table, start: int, end: int) -> None:
    """Undo the latest `take_bay`, which put its loading first among those that begin with it."""
    if start == end:
        return
    for place in range(_first_from(plant, loadings, start), plant.booked - 1):
        loadings[place] = loadings[place + 1]
    plant.booked -= 1
    plant.asked_length = NONE
