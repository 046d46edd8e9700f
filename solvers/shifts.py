"""A driver's shift: when it begins and ends, where its breaks fall, and what is paid for it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from solvers.problem import NO_LIMIT, Truck, WorkRules
from solvers.timeline import Delivery


@dataclass(frozen=True, slots=True)
class Stretch:
    """A part of a shift with no break in it."""

    start: int
    end: int
    deliveries: list[Delivery]


@dataclass(frozen=True, slots=True)
class Shift:
    call_in: int
    finish: int
    paid: int
    overtime: int


def shift_of(truck: Truck, tour: list[Delivery]) -> Shift:
    """The tour is not empty."""
    rules = truck.rules
    call_in = tour[0].sets_out - rules.start_seconds
    finish = tour[-1].done_at + rules.end_seconds
    paid = max(finish - call_in, rules.guarantee) if truck.work_rules else 0
    return Shift(call_in, finish, paid, max(0, finish - call_in - rules.overtime_after))


def is_break(rules: WorkRules, before: Delivery, after: Delivery) -> bool:
    return (
        rules.break_after < NO_LIMIT and _resumes(after) - before.return_at >= rules.break_seconds
    )


def stretches(truck: Truck, tour: list[Delivery]) -> list[Stretch]:
    shift = shift_of(truck, tour)
    found, start, deliveries = [], shift.call_in, [tour[0]]
    for before, after in pairwise(tour):
        if is_break(truck.rules, before, after):
            found.append(Stretch(start, before.return_at, deliveries))
            start, deliveries = _resumes(after), []
        deliveries.append(after)
    return [*found, Stretch(start, shift.finish, deliveries)]


def _resumes(delivery: Delivery) -> int:
    """A drive from one depot to another between two trips is work."""
    return delivery.trip.load_start - sum(d.end - d.start for d in delivery.drives_before)
