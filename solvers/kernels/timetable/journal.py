"""The undo log. Keeping or undoing a move, or saving the best plan, costs only what it touched."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import enter, leave


@kernel
def open_order(search: Search, index: int) -> None:
    """Note an order before a move changes its pours. It costs nothing until it is priced again."""
    progress, tally = search.progress[index], search.tally
    if not progress.opened:
        search.old_progress[index] = progress
        progress.opened = True
        search.opened[tally.opened] = index
        tally.opened += 1
    tally.delta -= progress.cost
    progress.cost = 0.0


@inlined
def within_threshold(search: Search) -> bool:
    tally = search.tally
    allowed = tally.threshold + (tally.loss_threshold if tally.lost > 1e-9 else 0.0)
    return tally.delta + tally.owed <= allowed + 1e-9


@kernel
def accept_or_undo(search: Search, finished: bool) -> bool:
    """Keep the move if it is finished, valid and cheap enough; else undo it."""
    tally = search.tally
    keep = finished and tally.broken == 0 and not tally.given_up
    if keep:
        for position in range(tally.opened):
            price(search, search.opened[position])
        keep = within_threshold(search)
    if keep:
        _keep(search)
    else:
        _undo(search)
    tally.delta = tally.lost = tally.owed = 0.0
    tally.given_up = False
    tally.touched = tally.opened = tally.tasks = tally.broken = 0
    return keep


@inlined
def _mark_unsaved(search: Search, index: int) -> None:
    if not search.progress[index].unsaved:
        search.progress[index].unsaved = True
        search.unsaved[search.tally.unsaved] = index
        search.tally.unsaved += 1


@inlined
def _keep(search: Search) -> None:
    tally = search.tally
    for position in range(tally.touched):
        trip = search.trips[search.touched[position]]
        trip.touched = False
        _mark_unsaved(search, trip.order)
    for position in range(tally.opened):
        search.progress[search.opened[position]].opened = False
    tally.cost += tally.delta
    if tally.cost < tally.best_cost - 1e-7:
        save_best(search)


@inlined
def _undo(search: Search) -> None:
    tally = search.tally
    for position in range(tally.touched):
        if search.trips[search.touched[position]].attached:
            leave(search, search.touched[position])
    for position in range(tally.touched):
        slot = search.touched[position]
        search.trips[slot] = search.old_trips[slot]
        if search.trips[slot].attached:
            enter(search, slot)
    for position in range(tally.opened):
        index = search.opened[position]
        now, before = search.progress[index], search.old_progress[index]
        if search.orders[index].suppliers > 0:
            tally.short_orders += (1 if before.missing > 0 else 0) - (1 if now.missing > 0 else 0)
        search.progress[index] = before


@kernel
def save_best(search: Search) -> None:
    tally = search.tally
    for position in range(tally.unsaved):
        index = search.unsaved[position]
        first, progress = search.orders[index].first_slot, search.progress[index]
        for slot in range(first, first + progress.loads):
            search.best_trips[slot] = search.trips[slot]
        search.best_loads[index], progress.unsaved = progress.loads, False
    tally.unsaved, tally.best_cost = 0, tally.cost
