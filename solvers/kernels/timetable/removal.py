"""Takes trips out of the plan, and lists each as a task to be put back."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.rng import chance
from solvers.kernels.timetable.journal import open_order
from solvers.kernels.timetable.loads import cut
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import detach

MAX_TASKS = 64
"""The most trips and orders that one move puts back."""

STRING_CHANCE = 0.2
"""How often a trip's neighbour goes with the trip."""


@inlined
def add_task(search: Search, order: int, slot: int) -> None:
    task = search.tasks[search.tally.tasks]
    task.order, task.slot = order, slot
    search.tally.tasks += 1


@kernel
def reopen(search: Search, index: int, keep: int) -> None:
    if search.tally.tasks >= MAX_TASKS:
        return
    cut(search, index, keep)
    if not search.progress[index].pending:
        search.progress[index].pending = True
        add_task(search, index, NONE)


@kernel
def take(search: Search, slot: int, longest_cut: int) -> None:
    """Cut the trip's order from there on if that is `longest_cut` loads or fewer; else lift it."""
    if slot == NONE or search.tally.tasks >= MAX_TASKS:
        return
    trip = search.trips[slot]
    if trip.fixed or not trip.attached:
        return
    index, order = trip.order, search.orders[trip.order]
    position, loads = slot - order.first_slot, search.progress[index].loads
    behind = 0 if order.follower == NONE else search.progress[order.follower].loads
    if loads + behind - position > longest_cut:
        open_order(search, index)
        detach(search, slot)
        add_task(search, index, slot)
    elif loads <= longest_cut and (order.single_plant or chance(search.rng, 0.5)):
        reopen(search, index, 0)
    else:
        reopen(search, index, position)


@inlined
def take_string(search: Search, slot: int, longest_cut: int) -> None:
    """A trip, and at times those before and after it on its truck, which makes a wider gap."""
    if slot == NONE:
        return
    before, after = search.trips[slot].previous, search.trips[slot].next
    take(search, slot, longest_cut)
    if chance(search.rng, STRING_CHANCE):
        take(search, before, longest_cut)
    if chance(search.rng, STRING_CHANCE):
        take(search, after, longest_cut)


@inlined
def take_tour(search: Search, truck: int, longest_cut: int) -> None:
    head = search.trips[search.trucks[truck].head]
    for _ in range(8):
        take(search, head.next, longest_cut)


@inlined
def take_end(search: Search, slot: int, onward: bool) -> None:
    """Lift a trip and those after it on its truck, or else those before it."""
    while slot != NONE and search.trips[slot].order != NONE and search.trips[slot].attached:
        following = search.trips[slot].next if onward else search.trips[slot].previous
        take(search, slot, 0)
        slot = following
