"""Links pours into trucks' tours and out of them, counting the trucks' busy time."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import Table
from solvers.kernels.sequence.tables import UNUSED, Search
from solvers.problem import NO_ROAD


@inlined
def join(search: Search, slot: int, following: int) -> None:
    pour, after = search.pours[slot], search.pours[following]
    idle_truck = min(pour.place, after.place) >= search.day.orders
    onward = 0 if idle_truck else pour.seconds + search.links[pour.place, after.place]
    search.tally.busy += onward - pour.onward
    pour.next, pour.onward, after.previous = following, min(onward, NO_ROAD), slot
    search.tally.busy -= onward - pour.onward


@inlined
def put_after(search: Search, slot: int, previous: int) -> None:
    search.pours[slot].onward = 0
    join(search, slot, search.pours[previous].next)
    join(search, previous, slot)


@kernel
def drop_order(search: Search, index: int) -> None:
    order, tally = search.orders[index], search.tally
    for slot in range(order.first_slot, order.first_slot + search.loads[index]):
        pour = search.pours[slot]
        tally.busy -= pour.onward
        join(search, pour.previous, pour.next)
        pour.shortest_detour = UNUSED
    search.loads[index] = 0
    if index == tally.partial_order and tally.partial_volume > 0:
        tally.partial_volume = 0
    else:
        tally.lost += order.worth


@inlined
def head_of(search: Search, truck: int) -> int:
    return search.day.first_head + 2 * truck


@inlined
def last_before(search: Search, slot: int, time: int) -> int:
    """The last pour of the tour, from `slot` on, that can begin before `time`."""
    while True:
        after = search.pours[search.pours[slot].next]
        if after.place >= search.day.orders or after.earliest >= time:
            return slot
        slot = search.pours[slot].next


@kernel
def copy_pours(search: Search, source: Table, target: Table) -> None:
    for slot in range(search.day.slots):
        target[slot] = source[slot]
