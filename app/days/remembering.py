"""Writes a day's new plan into what its next re-plan starts from."""

from __future__ import annotations

from itertools import pairwise

from app.conversion.day import Day
from app.days.effects import LOADING, POURING, Assignment, Ticket, Undo
from app.days.memory import Memory, Record, Slot, Step, times_of
from app.days.search import Found, cold_joints
from app.days.situation import Situation
from app.days.tracked import Tracked
from solvers.checker import Verdict
from solvers.cost import is_tentative
from solvers.problem import NO_LIMIT
from solvers.shifts import stretches
from solvers.timeline import Delivery

MOST_STEPS = 10
"""So many events in a row can be undone with the plan put back as it was."""


def first_memory(day: Day, verdict: Verdict, trip_ids: list[str]) -> Memory:
    problem, origin = day.problem, day.clock.origin
    now = problem.now + origin if problem.now > -NO_LIMIT else None
    memory = Memory(now=now, searched_at=now)
    for name, delivery in zip(trip_ids, verdict.timeline.deliveries, strict=True):
        order, slot = problem.orders[delivery.trip.order].id, _slot(day, delivery)
        record = memory.place(name, order, slot, None)
        record.holds_pour = _holds_pour(delivery)
        _show(record, day, delivery)
        if delivery.trip.load_start < problem.now:
            record.given, record.assumed, record.added_at = True, True, now
        elif delivery.lock:
            times = slot.times[LOADING], slot.times[POURING]
            memory.locks.append(Assignment(0, name, order, *slot[:3], *times, force=True))
    _note_verdict(memory, day, verdict, trip_ids)
    return memory


def remember(situation: Situation, found: Found) -> Memory:
    """It changes the situation's own."""
    memory, day, now = situation.memory, situation.day, situation.now
    verdict, version = found.result.verdict, situation.state.version
    planned = dict(zip(found.trip_ids, verdict.timeline.deliveries, strict=True))
    for name, record in memory.trips.items():
        trip = situation.trips.get(name)
        record.ticketed, record.is_lost = bool(trip and trip.reported), bool(trip and trip.loss)
        if name not in planned and not record.is_lost:
            record.drop(now)
    for name, delivery in planned.items():
        trip, slot = situation.trips.get(name), _slot(day, delivery)
        if trip and trip.has_begun:
            record = _begun(memory, trip, slot)
        elif trip and not found.searched:
            intended = slot._replace(times=trip.intended)
            record = memory.place(name, trip.order, intended, now)
        else:
            record = memory.place(name, day.problem.orders[delivery.trip.order].id, slot, now)
            record.holds_pour = _holds_pour(delivery)
        _show(record, day, delivery)
        record.tentative &= not (trip and trip.has_begun)
        record.overdue = trip.overdue if trip and trip.truck == slot.truck else None
    for trip in situation.trips.values():
        if trip.loss:
            _begun(memory, trip, Slot(trip.truck, trip.plant, trip.volume, tuple(trip.times)))
    _note_step(situation)
    with_a_loss = {trip.truck for trip in situation.trips.values() if trip.loss}
    memory.marks = list(situation.marks.made(version, with_a_loss))
    memory.version, memory.now, memory.held = version, now, situation.held
    memory.searched_at = now if found.searched else memory.searched_at
    _note_verdict(memory, day, verdict, found.trip_ids)
    return memory


def _note_verdict(memory: Memory, day: Day, verdict: Verdict, trip_ids: list[str]) -> None:
    memory.shortfall, memory.cold_joints = verdict.shortfall, cold_joints(verdict, trip_ids)
    after_breaks = {
        later.deliveries[0].index
        for truck, tour in zip(day.problem.trucks, verdict.timeline.by_truck, strict=True)
        if tour and truck.rules.break_after < NO_LIMIT
        for earlier, later in pairwise(stretches(truck, tour))
        if later.end - earlier.start > truck.rules.break_after
    }
    for index, name in enumerate(trip_ids):
        memory.trips[name].rests = index in after_breaks


def _slot(day: Day, delivery: Delivery) -> Slot:
    problem, trip = day.problem, delivery.trip
    times = times_of(delivery, day.clock.origin)
    return Slot(problem.trucks[trip.truck].id, problem.plants[trip.plant].id, trip.volume, times)


def _holds_pour(delivery: Delivery) -> bool:
    return delivery.trip.pour_start > max(delivery.ready, delivery.due)


def _show(record: Record, day: Day, delivery: Delivery) -> None:
    record.shown = times_of(delivery, day.clock.origin)
    record.return_to = day.problem.depot_id(delivery.return_to)
    record.tentative = is_tentative(day.problem, delivery)


def _begun(memory: Memory, trip: Tracked, slot: Slot) -> Record:
    """What was intended stays as it was, for the day on which its tickets are undone."""
    if (record := trip.record) is None:
        record = Record(trip.order, slot, slot.times, trip.return_to, is_dropped=True)
        memory.trips[trip.id] = record
    if trip.assumed and not record.assumed:
        record.intended = record.intended._replace(times=trip.intended)
    record.assumed = trip.assumed or (record.assumed and bool(trip.reported))
    record.ticketed, record.is_lost = bool(trip.reported), bool(trip.loss)
    return record


def _note_step(situation: Situation) -> None:
    memory, before, news = situation.memory, situation.slots_before, situation.news
    if all(isinstance(effect, Ticket | Undo) for effect in news):
        return
    after = memory.slots()
    changed = {
        name: before.get(name) for name in before | after if before.get(name) != after.get(name)
    }
    step = Step(memory.version, situation.state.version, changed)
    memory.steps = [*memory.steps, step][-MOST_STEPS:]
