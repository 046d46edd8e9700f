"""A dispatcher's assignments, and what an undo puts back."""

from __future__ import annotations

from app.conversion.day import Day
from app.days.effects import LOADING, Assignment, Effect, Release, Undo, only
from app.days.memory import Memory, Slot, times_of
from app.days.standing import Standing
from app.days.tracked import is_known
from solvers.plan import Trip
from solvers.timeline import lay_out


def trip_for(day: Day, chosen: Assignment) -> Trip:
    ids, origin = day.ids, day.clock.origin
    places = ids.orders[chosen.order], ids.trucks[chosen.truck], ids.plants[chosen.plant]
    return Trip(*places, chosen.volume, chosen.load_start - origin, chosen.pour_start - origin)


def slot_for(day: Day, chosen: Assignment) -> Slot:
    (delivery,) = lay_out(day.problem, [trip_for(day, chosen)]).deliveries
    return Slot(chosen.truck, chosen.plant, chosen.volume, times_of(delivery, day.clock.origin))


def take_back(memory: Memory, log: list[Effect], now: int | None) -> None:
    """Puts the trips back where they were before the events that are newly undone.

    Once dispatchers have changed something else, only an assigned trip itself goes back.
    """
    for undo in only(Undo, log):
        if undo.version <= memory.version:
            continue
        memory.lapsed.clear()
        memory.marks = [m for m in memory.marks if m.name != "orders" or m.version < undo.event]
        step = next((s for s in memory.steps if s.after < undo.event <= s.version), None)
        if step is None:
            continue
        if step is memory.steps[-1]:
            slots = memory.steps.pop().slots
        else:
            assigned = {each.trip for each in only(Assignment, log) if each.version == undo.event}
            slots = {name: slot for name, slot in step.slots.items() if name in assigned}
        for name, slot in slots.items():
            record = memory.trips.get(name)
            if record is None or record.assumed or record.ticketed:
                continue
            if slot is None:
                record.drop(now)
            elif now is None or slot.times[LOADING] >= now:
                memory.place(name, record.order, slot, now)


def assignments(day: Day, memory: Memory, effects: list[Effect]) -> dict[str, Assignment]:
    """Those in force, by trip. New ones are written into `memory`, for tickets to find there."""
    chosen = {lock.trip: lock for lock in memory.locks}
    for effect in effects:
        if isinstance(effect, Release):
            chosen.pop(effect.trip, None)
        elif isinstance(effect, Assignment):
            chosen[effect.trip] = effect
            known = memory.trips.get(effect.trip)
            is_new = effect.version > memory.version and not (known and known.ticketed)
            if is_new and is_known(day, effect.order, effect.truck, effect.plant):
                placed = memory.place(effect.trip, effect.order, slot_for(day, effect), effect.at)
                placed.holds_pour = True
    return {
        name: choice
        for name, choice in chosen.items()
        if is_known(day, choice.order, choice.truck, choice.plant)
        and name in memory.trips
        and memory.lapsed.get(name, (None,))[0] != choice.version
    }


def cause_to_lapse(standing: Standing, choice: Assignment, now: int | None) -> str | None:
    """An outage or a hold sets an assignment free, unless it was forced in spite of that."""
    loads = max(choice.load_start, now or choice.load_start)
    for name, id, cause in (
        ("orders", choice.order, f"Order {choice.order} is on hold or cancelled."),
        ("trucks", choice.truck, f"Truck {choice.truck} is down."),
        ("plants", choice.plant, f"Plant {choice.plant} is down."),
    ):
        in_spite = choice.force and standing.is_paused(name, id, choice.at)
        if standing.is_paused(name, id, loads) and not in_spite:
            return cause
    return None
