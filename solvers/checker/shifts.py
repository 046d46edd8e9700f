"""Rules on a driver's shift."""

from __future__ import annotations

from solvers.checker.findings import Findings, minutes, minutes_apart
from solvers.checker.trucks import must_set_out
from solvers.problem import NO_LIMIT, Problem, Truck
from solvers.shifts import shift_of, stretches
from solvers.timeline import Delivery


def check_shift(problem: Problem, tour: list[Delivery], findings: Findings) -> None:
    first, last = tour[0], tour[-1]
    truck = problem.trucks[first.trip.truck]
    shift = shift_of(truck, tour)
    free_from = truck.available_from
    if first.lock is None and first.trip.load_start >= problem.now:
        free_from = max(free_from, problem.now)
    if truck.heading:
        free_from = max(free_from, truck.heading.arrives)
    else:
        free_from += truck.rules.start_seconds
    if (early := free_from - must_set_out(first)) > 0:
        message = f"Truck {truck.id} would set out {minutes(early)} before it is available."
        findings.add("before_shift", message, first, by=early)
    if (late := shift.finish - truck.available_until) > 0:
        message = f"Truck {truck.id} is back {minutes(late)} after its shift ends."
        findings.add("after_shift", message, last)
    if (length := shift.finish - shift.call_in) > truck.rules.max_shift:
        lasts, limit = minutes_apart(length, truck.rules.max_shift)
        message = f"The shift of truck {truck.id} lasts {lasts}, and the limit is {limit}."
        findings.add("long_shift", message, last, first)
    if truck.rules.break_after < NO_LIMIT:
        _check_breaks(truck, tour, findings)


def _check_breaks(truck: Truck, tour: list[Delivery], findings: Findings) -> None:
    rules, found = truck.rules, stretches(truck, tour)
    for stretch, following in zip(found, [*found[1:], None], strict=True):
        if (length := stretch.end - stretch.start) <= rules.break_after:
            continue
        involved, last = stretch.deliveries[::-1], stretch.deliveries[-1]
        under_way = last.lock is not None and last.lock.return_to is not None
        if following and not under_way and last.wash_end - stretch.start <= rules.break_after:
            # The way back makes it too long, and the next trip chooses that.
            involved.append(following.deliveries[0])
        works, limit = minutes_apart(length, rules.break_after)
        message = (
            f"The driver of truck {truck.id} works {works} with no break of "
            f"{minutes(rules.break_seconds)}, and the limit is {limit}."
        )
        findings.add("no_break", message, *involved)
