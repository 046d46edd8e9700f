"""Orders that go `after` one another: what they take over, and what would contradict them."""

from __future__ import annotations

from dataclasses import replace

from app.conversion.resolver import Resolver
from app.schemas.errors import printable
from app.schemas.request import PlanRequest
from solvers.checker.findings import amount
from solvers.problem import NO_LIMIT, Order, Problem

LONGEST_POUR = 100
"""The most orders that follow one another."""


def with_joined_pours(problem: Problem, request: PlanRequest, resolver: Resolver) -> Problem:
    """An order that follows another takes its start, and is a will-call if that one is."""
    for position, stated in enumerate(request.orders):
        if not (stated.start or stated.after or stated.is_withdrawn):
            resolver.fail(f"orders[{position}].start", "This field is required.")
    orders, ids = list(problem.orders), resolver.ids
    known = all(order.after in ids.orders for order in request.orders if order.after)
    if not (known and _is_sequence(problem, resolver)):
        # The reading goes on without them, so that other errors are found too.
        return replace(problem, orders=tuple(replace(order, after=None) for order in orders))
    for pour in problem.joined_pours:
        for index in pour[1:]:
            orders[index] = _following(orders[orders[index].after or 0], orders[index])
            order, path = orders[index], f"orders[{index}]"
            resolver.in_order(path, ("start", order.start), ("latest_start", order.latest_start))
            resolver.in_order(path, ("start", order.start), ("finish_by", order.finish_by))
    if all(order.pump in ids.pumps for order in request.orders if order.pump):
        _check_pumps(problem, {j.order for j in request.previous_pump_jobs if j.pinned}, resolver)
    return replace(problem, orders=tuple(orders))


def with_stand_in_starts(problem: Problem) -> Problem:
    """An order that will get no trip needs no start.

    Its first locked pour stands in, so that it is not late, and failing that any time of the day.
    """
    stated = (o.start for o in problem.orders if o.start > -NO_LIMIT and not o.withdrawn)
    usual = min(stated, default=0)
    locked = sorted(problem.lock_of, key=lambda trip: -trip.pour_start)
    first_pours = {trip.order: trip.pour_start for trip in locked}
    orders = (
        order if order.start > -NO_LIMIT else replace(order, start=first_pours.get(index, usual))
        for index, order in enumerate(problem.orders)
    )
    return replace(problem, orders=tuple(orders))


def _following(before: Order, order: Order) -> Order:
    will_call = order.will_call or before.will_call
    return replace(
        order,
        start=order.start if order.start > -NO_LIMIT else before.start,
        will_call=will_call,
        promised=order.promised and not will_call,
    )


def _is_sequence(problem: Problem, resolver: Resolver) -> bool:
    """Refuses a fork, a circle, and too long a pour."""
    errors_before = len(resolver.errors)
    orders, followed = problem.orders, dict[int, int]()
    for index, order in enumerate(orders):
        if order.after is not None and followed.setdefault(order.after, index) != index:
            first, other = (printable(orders[i].id) for i in (order.after, followed[order.after]))
            message = f"Order {other} already goes after {first}. Put this one after {other}."
            resolver.fail(f"orders[{index}].after", message)
    if len(resolver.errors) > errors_before:
        return False
    seen = {index for pour in problem.joined_pours for index in pour}
    for pour in problem.joined_pours:
        if len(pour) > LONGEST_POUR:
            message = f"{len(pour):,} orders follow one another, and the limit is {LONGEST_POUR}."
            resolver.fail(f"orders[{pour[LONGEST_POUR]}].after", message)
    for index in sorted(followed.values()):
        circle = []
        while index not in seen:
            seen.add(index)
            circle.append(index)
            index = orders[index].after or 0
        if circle:
            names = " after ".join(printable(orders[i].id) for i in [*circle[:10], circle[0]])
            resolver.fail(f"orders[{circle[0]}].after", f"These orders go in a circle: {names}.")
    return len(resolver.errors) == errors_before


def _check_pumps(problem: Problem, pinned: set[str], resolver: Resolver) -> None:
    """The pump that a re-plan has `pinned` to an order may be too short for one that follows."""
    for first in sorted(set(problem.pumped.values())):
        pour = {index: problem.orders[index] for index in problem.pour_from(first)}
        named = [(index, order.pump) for index, order in pour.items() if order.pump is not None]
        if not named:
            continue
        (owner, chosen), reach = named[0], max(order.pump_reach for order in pour.values())
        pump = problem.pumps[chosen]
        if pump.reach < reach and pour[owner].id not in pinned:
            resolver.fail(
                f"orders[{owner}].pump",
                f"Pump {printable(pump.id)} reaches {amount(pump.reach)} m, and the pour's "
                f"pump_reach is {amount(reach)}.",
            )
        for index, other in named:
            if other != chosen:
                resolver.fail(
                    f"orders[{index}].pump",
                    f"It shares the pump of order {printable(pour[owner].id)}, which is "
                    f"{printable(pump.id)}.",
                )
