"""Rules on the run of pours at one site.

An order with a locked trip cannot be called off, so its lateness and shortfall are warnings.
"""

from __future__ import annotations

from itertools import pairwise

from solvers.checker.findings import Findings, amount, minutes
from solvers.problem import Order, Problem
from solvers.timeline import Delivery


def check_order(problem: Problem, index: int, pours: list[Delivery], findings: Findings) -> None:
    if not pours:
        return
    order, committed = problem.orders[index], index in problem.committed
    _check_window(order, pours, committed, findings)
    for before, after in pairwise(pours):
        _check_gap(order, before, after, committed, findings)
    _check_volume(order, pours, committed, findings)
    if order.single_plant:
        _check_single_plant(order, pours, findings)


def _check_window(order: Order, pours: list[Delivery], committed: bool, findings: Findings) -> None:
    first, last = pours[0], max(pours, key=lambda pour: pour.pour_end)
    if (early := order.start - first.trip.pour_start) > 0:
        findings.add("early_start", f"Order {order.id} begins {minutes(early)} too early.", first)
    if (late := first.trip.pour_start - order.latest_start) > 0:
        message = f"Order {order.id} begins {minutes(late)} after its latest start."
        findings.add_late("late_start", message, late, first, excused=committed)
    if (late := last.pour_end - order.finish_by) > 0:
        message = f"Order {order.id} ends {minutes(late)} after it must be finished."
        findings.add_late("late_finish", message, late, last, excused=committed)


def _check_gap(
    order: Order, before: Delivery, after: Delivery, committed: bool, findings: Findings
) -> None:
    begins = after.trip.pour_start
    deadline = order.next_deadline(before.trip.pour_start, before.pour_end)
    if begins < after.due:
        message = (
            f"Load {after.sequence} of order {order.id} is poured "
            f"{minutes(after.due - begins)} before it is due."
        )
        findings.add("pour_too_soon", message, after, before)
    elif begins > deadline:
        message = (
            f"Order {order.id} has a cold joint: {minutes(begins - before.pour_end)} pass before "
            f"load {after.sequence}, and the limit is {minutes(deadline - before.pour_end)}."
        )
        late = begins - deadline
        findings.add_late("cold_joint", message, late, after, before, excused=committed)


def _check_volume(order: Order, pours: list[Delivery], committed: bool, findings: Findings) -> None:
    delivered = sum(pour.trip.volume for pour in pours)
    message = f"Order {order.id} gets {amount(delivered)} of the {amount(order.volume)} ordered."
    if delivered > order.volume:
        findings.add("over_delivered", message, *reversed(pours))
    elif delivered < order.volume and not order.allow_partial:
        findings.add("incomplete_order", message, *reversed(pours), excused=committed)


def _check_single_plant(order: Order, pours: list[Delivery], findings: Findings) -> None:
    """Where locked trips already come from several plants, the latest of them sets the plant."""
    model = next((pour for pour in reversed(pours) if pour.lock), pours[0])
    if others := [pour for pour in pours if pour.trip.plant != model.trip.plant]:
        findings.add("mixed_plants", f"Order {order.id} must come from one plant.", *others)
