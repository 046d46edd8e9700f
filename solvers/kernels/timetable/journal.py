"""The undo log. Keeping or undoing a move, or saving the best plan, costs only what it touched."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE
from solvers.kernels.timetable.order_cost import price
from solvers.kernels.timetable.pumps import link_stop, unlink_stop
from solvers.kernels.timetable.sharing import publish
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.tours import enter, leave


@kernel
def note_order(search: Search, index: int) -> None:
    """Note an order, the others of its pour and their pump, before a move changes any of them."""
    tally = search.tally
    index = NONE if search.progress[index].opened else search.orders[index].first_of_pour
    while index != NONE:
        order = search.orders[index]
        search.old_progress[index] = search.progress[index]
        search.progress[index].opened = True
        search.opened[tally.opened] = index
        tally.opened += 1
        if order.stop != NONE:
            search.old_stops[order.stop] = search.stops[order.stop]
        index = order.follower


@inlined
def open_order(search: Search, index: int) -> None:
    """Note an order whose pours are to change. It costs nothing until it is priced again."""
    note_order(search, index)
    search.tally.delta -= search.progress[index].cost
    search.progress[index].cost = 0.0


@inlined
def loss_allowed(search: Search) -> float:
    """What is added to the threshold if the move serves less. Firm volume is dearer."""
    day, tally = search.day, search.tally
    allowed: float = tally.loss_threshold * (
        day.firm_weight if tally.lost > day.tentative_worth else 1.0
    )
    return allowed


@inlined
def within_threshold(search: Search) -> bool:
    tally = search.tally
    serves_less = tally.lost > 1e-9 or tally.hired > tally.kept_hired
    allowed = tally.threshold + (loss_allowed(search) if serves_less else 0.0)
    return tally.delta + tally.owed <= allowed + 1e-9


@kernel
def accept_or_undo(search: Search, finished: bool) -> bool:
    """Keep the move if it is finished, valid and cheap enough; else undo it."""
    tally = search.tally
    keep = finished and tally.broken == 0 and not tally.given_up
    if keep:
        for position in range(tally.opened):
            price(search, search.opened[position])
        keep = tally.broken == 0 and within_threshold(search)
    if keep and search.reader.threads > 0:
        keep = publish(search)
    return settle(search, keep)


@kernel
def settle(search: Search, keep: bool) -> bool:
    """Keep or undo a move that has been priced."""
    tally = search.tally
    if keep:
        _keep(search)
    else:
        _undo(search)
    forget_old_shifts(search)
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
        index = search.opened[position]
        search.progress[index].opened = False
        if search.orders[index].stop != NONE:
            _mark_unsaved(search, index)
    tally.cost += tally.delta
    tally.shortfall, tally.kept_hired = tally.shortfall + tally.lost, tally.hired
    if _standing(search) < tally.best_cost - 1e-7 and tally.hired == 0:
        save_best(search)


@inlined
def _standing(search: Search) -> float:
    """By which plans are ranked. Packing's other costs only guide it, and change as it goes."""
    standing: float = search.tally.shortfall if search.day.packing else search.tally.cost
    return standing


@inlined
def forget_old_shifts(search: Search) -> None:
    for position in range(search.tally.noted):
        search.shifts[search.noted[position]].noted = False
    search.tally.noted = 0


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
    for position in range(tally.noted):
        search.shifts[search.noted[position]] = search.old_shifts[search.noted[position]]
    for position in range(tally.opened):
        index = search.opened[position]
        now, before = search.progress[index], search.old_progress[index]
        if search.orders[index].suppliers > 0:
            tally.short_orders += (1 if before.missing > 0 else 0) - (1 if now.missing > 0 else 0)
        search.progress[index] = before
        stop = search.orders[index].stop
        if stop != NONE:
            _restore_stop(search, stop)


@inlined
def _restore_stop(search: Search, index: int) -> None:
    if search.stops[index].linked:
        unlink_stop(search, index)
    search.stops[index] = search.old_stops[index]
    if search.stops[index].linked:
        link_stop(search, index)


@kernel
def save_best(search: Search) -> None:
    tally = search.tally
    for position in range(tally.unsaved):
        index = search.unsaved[position]
        first, progress = search.orders[index].first_slot, search.progress[index]
        for slot in range(first, first + progress.loads):
            search.best_trips[slot] = search.trips[slot]
        search.best_loads[index], progress.unsaved = progress.loads, False
        stop = search.orders[index].stop
        if stop != NONE:
            search.best_pumps[stop] = search.stops[stop].pump
    tally.unsaved, tally.best_cost = 0, _standing(search)
