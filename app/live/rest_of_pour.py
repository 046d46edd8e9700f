"""What is left of a pour that has begun, and how it is put off until its pump is there.

A `pour` is the indices of its orders, in turn.
"""

from __future__ import annotations

from app.conversion.day import Day
from app.live.draft import Draft
from app.live.progress import keep_waiting
from solvers.checker.findings import minutes
from solvers.problem import Problem


def has_grown(parent: Day, day: Day, pour: list[int]) -> bool:
    """Whether more is wanted than in the parent, or a load of it is lost."""
    before, ids = parent.problem, parent.ids.orders
    lost = set(day.request.lost_trips) - set(parent.request.lost_trips)
    short = {trip.order for trip in day.request.previous_trips or () if trip.id in lost}
    for order in (day.problem.orders[o] for o in pour if may_get_more(day.problem, o)):
        if order.id not in ids or order.id in short:
            return True
        old = before.orders[ids[order.id]]
        if old.withdrawn or order.volume > old.volume or order.plus_volume > old.plus_volume:
            return True
    return False


def put_off(draft: Draft, day: Day, pour: list[int], ready: int) -> None:
    """No load is poured before `ready`. Those that are on their way wait on site, in turn."""
    problem = day.problem
    facts, due = {fact["id"]: fact for fact in draft.fields["locked_trips"]}, ready
    for lock in sorted(problem.locks, key=lambda lock: lock.trip.pour_start):
        begins = lock.trip.pour_start
        if lock.trip.order in pour and begins >= problem.now:
            if wait := max(0, due - begins):
                keep_waiting(day, facts[lock.id], wait)
                draft.warn(
                    [f"Trip {lock.id} is loaded, and waits {minutes(wait)} more for the pump."]
                )
            due = problem.orders[lock.trip.order].next_due(begins + wait, lock.pour_end + wait)
    follows = False
    for index in pour:
        order = problem.orders[index]
        item = draft.items["orders"][order.id]
        if may_get_more(problem, index) and order.start < ready:
            item["start"], follows = day.clock.iso(ready), True
        for field, limit in (
            ("latest_start", order.latest_start),
            ("finish_by", order.finish_by),
        ):
            if follows and limit < ready:
                del item[field]


def may_get_more(problem: Problem, index: int) -> bool:
    """Whether the order may get more than its locked trips."""
    order = problem.orders[index]
    return not order.withdrawn and problem.locked_volume[index] < order.volume + order.plus_volume
