"""Each pour's earliest and latest start, pushed along its truck's tour and its order's run."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import Row
from solvers.kernels.sequence.tables import Search
from solvers.kernels.views import highest_bit, lowest_bit

ROUNDS = 12
"""Times that have not settled after this many looks at each order are chasing each other."""


@inlined
def _mark(search: Search, order: int) -> None:
    search.stale[order >> 6] |= 1 << (order & 63)


@inlined
def _take_stale(search: Search, first: bool) -> int:
    """The first or the last stale order, or -1."""
    for position in range(search.day.words):
        word = position if first else search.day.words - 1 - position
        orders = search.stale[word]
        if orders != 0:
            bit = lowest_bit(orders) if first else highest_bit(orders)
            search.stale[word] = orders & ~(1 << bit)
            return word * 64 + bit
    return -1


@inlined
def _push_order(search: Search, index: int) -> bool:
    """Raise the order's earliest starts to what the pours before allow. False if too late."""
    pours, first = search.pours, search.orders[index].first_slot
    last, time = first + search.loads[index] - 1, pours[first].earliest
    for slot in range(first, last + 1):
        pour, before = pours[slot], pours[pours[slot].previous]
        time = max(time, pour.earliest, before.earliest + before.onward)
        if time > pour.latest:
            return False
        pour.earliest, time = time, time + pour.least
    time = pours[last].earliest
    for slot in range(last, first - 1, -1):
        pour, after = pours[slot], pours[pours[slot].next]
        # The largest gap pulls earlier pours after a late one.
        time = pour.earliest = max(pour.earliest, time - pour.most)
        if time > pour.latest:
            return False
        if time + pour.onward > after.earliest:
            if after.place >= search.day.orders:
                return False
            _mark(search, after.place)
    return True


@inlined
def _pull_order(search: Search, index: int) -> None:
    """Lower the order's latest starts to what the pours after allow."""
    pours, first = search.pours, search.orders[index].first_slot
    last = first + search.loads[index] - 1
    time = pours[last].latest + pours[last].least
    for slot in range(last, first - 1, -1):
        pour = pours[slot]
        time = min(time - pour.least, pour.latest, pours[pour.next].latest - pour.onward)
        pour.latest = time
    for slot in range(first, last + 1):
        pour, before = pours[slot], pours[pours[slot].previous]
        pour.latest = min(pour.latest, time)
        time = pour.latest + pour.most
        if pour.latest - before.onward < before.latest and before.place < search.day.orders:
            _mark(search, before.place)


@kernel
def _push(search: Search) -> bool:
    for _ in range(ROUNDS * search.day.orders):
        index = _take_stale(search, True)
        if index < 0:
            return True
        if not _push_order(search, index):
            break
    for word in range(search.day.words):
        search.stale[word] = 0
    return False


@kernel
def _pull(search: Search) -> None:
    index = _take_stale(search, False)
    while index >= 0:
        _pull_order(search, index)
        index = _take_stale(search, False)


@inlined
def _widen(search: Search, order: Row, loads: int) -> None:
    for slot in range(order.first_slot, order.first_slot + loads):
        pour = search.pours[slot]
        pour.earliest, pour.latest = order.start, order.finish_by - pour.seconds
    first = search.pours[order.first_slot]
    first.latest = min(first.latest, order.latest_start)


@kernel
def time_new_order(search: Search, index: int) -> bool:
    """Fit the others around an order that has just been put in. False spoils the times."""
    _widen(search, search.orders[index], search.loads[index])
    _mark(search, index)
    if not _push(search):
        return False
    _mark(search, index)
    _pull(search)
    return True


@kernel
def time_all(search: Search) -> bool:
    """Work out all times afresh. False if the sequences allow none."""
    for index in range(search.day.orders):
        if search.loads[index] > 0:
            _widen(search, search.orders[index], search.loads[index])
            _mark(search, index)
    if not _push(search):
        return False
    for index in range(search.day.orders):
        if search.loads[index] > 0:
            _mark(search, index)
    _pull(search)
    return True
