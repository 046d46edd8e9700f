"""Rules on the run of pours at one site.

An order with a locked trip cannot be called off, so its lateness, gaps and shortfall are warnings.
A promised order that has none may be late too, but is poured in one run or not at all.
"""

from __future__ import annotations

from itertools import pairwise

from solvers.checker.findings import Findings, Violation, amount, minutes, minutes_apart
from solvers.problem import Order, Problem
from solvers.timeline import Delivery, Timeline


def check_order(problem: Problem, index: int, pours: list[Delivery], findings: Findings) -> None:
    order, begun = problem.orders[index], index in problem.begun
    if order.withdrawn:
        if free := [pour for pour in pours if pour.lock is None]:
            findings.add("withdrawn_order", f"Order {order.id} is on hold or cancelled.", *free)
        return
    if not pours:
        if order.promised and not begun:
            message = f"Order {order.id} was promised, and gets nothing."
            findings.warnings.append(Violation("incomplete_order", message, None))
        return
    _check_window(order, pours, index in problem.committed, findings)
    for before, after in pairwise(pours):
        _check_gap(problem, before, after, begun, findings)
    _check_volume(order, pours, begun, findings)
    if problem.min_load > 0:
        _check_sizes(problem, index, pours, findings)
    if order.single_plant:
        _check_single_plant(order, pours, findings)


def check_joint(
    problem: Problem, first: int, second: int, timeline: Timeline, findings: Findings
) -> None:
    """Where one order goes on with the pour of another."""
    before, after = timeline.by_order[first], timeline.by_order[second]
    if not after:
        return
    leader, begun = problem.orders[first], second in problem.begun
    if (poured := sum(pour.trip.volume for pour in before)) < leader.volume:
        message = (
            f"Order {problem.orders[second].id} follows order {leader.id}, which gets "
            f"{amount(poured)} of the {amount(leader.volume)} ordered."
        )
        findings.add("follows_unserved", message, *after, excused=begun)
    if before:
        _check_gap(problem, before[-1], after[0], begun or first in problem.begun, findings)


def _check_window(order: Order, pours: list[Delivery], committed: bool, findings: Findings) -> None:
    first, last = pours[0], max(pours, key=lambda pour: pour.pour_end)
    for pour in pours:
        if (early := order.start - pour.trip.pour_start) <= 0:
            break
        if pour is first:
            message = f"Order {order.id} begins {minutes(early)} too early."
            findings.add("early_start", message, pour, by=early)
        elif first.lock:
            message = f"Load {pour.sequence} of order {order.id} is {minutes(early)} too early."
            findings.add("early_start", message, pour, by=early)
    if (late := first.trip.pour_start - order.latest_start) > 0:
        message = f"Order {order.id} begins {minutes(late)} after its latest start."
        findings.add_late("late_start", message, late, first, excused=committed)
    if (late := last.pour_end - order.finish_by) > 0:
        message = f"Order {order.id} ends {minutes(late)} after it must be finished."
        findings.add_late("late_finish", message, late, last, excused=committed)


def _check_gap(
    problem: Problem, before: Delivery, after: Delivery, begun: bool, findings: Findings
) -> None:
    order, begins, deadline = (
        problem.orders[after.trip.order],
        after.trip.pour_start,
        after.deadline,
    )
    due = problem.orders[before.trip.order].next_due(before.trip.pour_start, before.pour_end)
    if begins < due:
        message = (
            f"Load {after.sequence} of order {order.id} is poured "
            f"{minutes(due - begins)} before it is due."
        )
        findings.add("pour_too_soon", message, after, before, by=due - begins)
    elif begins > deadline:
        gap, limit = minutes_apart(begins - before.pour_end, deadline - before.pour_end)
        message = (
            f"Order {order.id} has a cold joint: {gap} pass before load {after.sequence}, "
            f"and the limit is {limit}."
        )
        findings.add_late("cold_joint", message, begins - deadline, after, before, excused=begun)


def _check_volume(order: Order, pours: list[Delivery], begun: bool, findings: Findings) -> None:
    delivered = sum(pour.trip.volume for pour in pours)
    message = f"Order {order.id} gets {amount(delivered)} of the {amount(order.volume)} ordered."
    if delivered > order.volume + order.plus_volume:
        findings.add("over_delivered", message, *reversed(pours))
    elif delivered < order.volume and not order.allow_partial:
        findings.add("incomplete_order", message, *reversed(pours), excused=begun)


def _check_sizes(problem: Problem, index: int, pours: list[Delivery], findings: Findings) -> None:
    order = problem.orders[index]
    for pour in pours:
        if 0 < pour.trip.volume < problem.min_load <= order.volume:
            message = (
                f"Load {pour.sequence} of order {order.id} is {amount(pour.trip.volume)}, "
                f"and the smallest allowed is {amount(problem.min_load)}."
            )
            excused = not pour.plus and problem.least_load(index) == 0
            findings.add("under_min_load", message, pour, excused=excused)


def _check_single_plant(order: Order, pours: list[Delivery], findings: Findings) -> None:
    """Where locked trips already come from several plants, the latest of them sets the plant."""
    model = next((pour for pour in reversed(pours) if pour.lock), pours[0])
    if others := [pour for pour in pours if pour.trip.plant != model.trip.plant]:
        findings.add("mixed_plants", f"Order {order.id} must come from one plant.", *others)
