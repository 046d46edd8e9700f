"""Chooses the pump, and the gap in its day, that a pour aims for before its loads are placed."""

from __future__ import annotations

import math

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.rng import chance, fraction
from solvers.kernels.timetable.downtime import departure_for, first_departure, is_down
from solvers.kernels.timetable.joints import window_after
from solvers.kernels.timetable.pumps import pump_drive
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.traffic import drive_end, drive_start
from solvers.problem import NO_LIMIT, NO_ROAD

WHOLE_POUR_CHANCE = 0.9
"""How often a gap must hold all of a pour, where a part of it would be worth having too."""


@kernel
def choose_pump(search: Search, index: int) -> None:
    """Set the wanted load's `pump_from` and `pump_until`, which limit nothing if it finds none."""
    order, wanted = search.orders[index], search.wanted
    wanted.pump_from, wanted.pump_until = -NO_LIMIT, NO_LIMIT
    if order.stop == NONE or search.stops[order.stop].linked:
        return
    stop, weights = search.stops[order.stop], search.weights
    due, latest = window_after(search, order, NONE)
    latest = NO_LIMIT if order.committed else latest
    may_be_part = order.allow_partial or order.follower != NONE or order.fitted
    penalty = (
        search.day.overdue if not may_be_part or chance(search.rng, WHOLE_POUR_CHANCE) else 0.0
    )
    least = math.inf
    for candidate in range(search.day.pumps):
        if search.suited[order.stop, candidate] == 0:
            continue
        pump, at = search.pumps[candidate], search.first_stop[candidate]
        place, free_from = pump.home, pump.available_from
        while free_from <= latest:
            onward = pump.home if at == NONE else search.stops[at].site
            there, on = pump_drive(search, place, stop.site), pump_drive(search, stop.site, onward)
            needed = pump.available_until if at == NONE else search.stops[at].arrive
            ready = free_from if place == stop.site else max(free_from, search.day.now)
            begins, until = _room(search, pump, ready, there, due, stop.length if penalty else 0)
            until = min(until, drive_start(search, needed, on) - pump.wash)
            if there < NO_ROAD and on < NO_ROAD and begins <= latest and begins < until:
                score = weights.travel * (there + on - min(pump_drive(search, place, onward), 7200))
                score += weights.site_wait * order.wait_weight * (begins - due)
                score += penalty * max(0, begins + stop.length - until)
                score += 2 * weights.noise * fraction(search.rng)
                score -= penalty * search.suited[order.stop, candidate]
                if score < least:
                    least, stop.pump = score, candidate
                    wanted.pump_from, wanted.pump_until = begins, until
            if at == NONE:
                break
            place, free_from = search.stops[at].site, max(free_from, search.stops[at].leave)
            at = search.stops[at].next


@inlined
def _room(
    search: Search, pump: Row, ready: int, drive: int, due: int, length: int
) -> tuple[int, int]:
    """The soonest that a pour that long can begin between downtimes, and when it must end."""
    arrive, until = max(due - pump.setup, drive_end(search, ready, drive)), NO_LIMIT
    leaves = departure_for(search, pump, arrive, drive, ready)
    if drive > 0 and is_down(search, pump, leaves, drive_end(search, leaves, drive)):
        arrive = max(arrive, drive_end(search, first_departure(search, pump, ready, drive), drive))
    for index in range(pump.first_window, pump.first_window + pump.windows):
        window = search.windows[index]
        if window.start >= arrive + pump.setup + length + pump.wash:
            until = window.start - pump.wash
            break
        arrive = max(arrive, window.end)
    return arrive + pump.setup, until
