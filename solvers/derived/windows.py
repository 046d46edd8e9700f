"""The loads that an order may be made up of, and the time window in which each may be poured.

An order is seen here as a row of positions: its first load, its second, and so on. For the finer
view that tells apart the ways to reach a position, see `solvers.derived.stages`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from solvers.derived.kinds import ADMISSION, DEPOTS, HOURS, traits
from solvers.derived.loads import full_load
from solvers.problem import NO_LIMIT, Order, Truck

_POURING = traits(Truck, *DEPOTS, *HOURS, *ADMISSION, "capacity")
"""Equal for two trucks that take equally long to pour the same volume."""


@dataclass(frozen=True, slots=True)
class CandidateLoad:
    """One position in an order, with all that a full load there may be. Times are in seconds."""

    volumes: tuple[int, ...]
    pour_times: tuple[int, ...]
    """Both ascend."""
    earliest: int = 0
    latest: int = 0
    """The pour begins between these, once `with_time_windows` has set them."""


def allowed_lateness(order: Order, pour_seconds: int) -> int:
    """After a pour that long, how late the next may begin. Negative if none can follow it."""
    return order.next_deadline(0, pour_seconds) - order.next_due(0, pour_seconds)


def candidate_loads(
    order: Order, trucks: Iterable[Truck], most_splits: int
) -> tuple[tuple[CandidateLoad, ...], int] | None:
    """The order's positions on any mix of these trucks, and the splits that were tried.

    A split is a volume still to come and a size of truck. None if there are more than the most.
    """
    sizes = {(full_load(order, truck).volume, _POURING(truck)): truck for truck in trucks}.values()
    candidates, splits, remainders = [], 0, {order.volume}
    while remainders:
        splits += len(remainders) * len(sizes)
        if splits > most_splits:
            return None
        loads = [(left, *full_load(order, truck, left)) for left in remainders for truck in sizes]
        volumes = sorted({volume for _, volume, _ in loads})
        pour_times = sorted({seconds for _, _, seconds in loads})
        candidates.append(CandidateLoad(tuple(volumes), tuple(pour_times)))
        remainders = {left - volume for left, volume, _ in loads} - {0}
    return tuple(candidates), splits


def with_time_windows(
    order: Order, loads: Sequence[CandidateLoad], last_pour: int, most_wait: int
) -> tuple[CandidateLoad, ...]:
    """The loads with their windows, up to the first whose window is empty.

    No pour begins after `last_pour`, and the site waits at most `most_wait` in all.
    """
    earliest = order.start
    latest = last_pour if order.latest_start >= NO_LIMIT else order.latest_start
    latest_by_wait = order.start + most_wait
    timed = []
    for load in loads:
        shortest, longest = load.pour_times[0], load.pour_times[-1]
        latest = min(latest, latest_by_wait, last_pour, order.finish_by - shortest)
        if earliest > latest:
            break
        timed.append(replace(load, earliest=earliest, latest=latest))
        earliest = order.next_due(earliest, earliest + shortest)
        latest_by_wait = order.next_due(latest_by_wait, latest_by_wait + longest)
        latest = order.next_deadline(latest, latest + longest)
    return tuple(timed)
