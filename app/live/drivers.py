"""Keeps the start of a shift that has begun where it was."""

from __future__ import annotations

from collections.abc import Mapping

from app.conversion.day import Day
from app.conversion.units import to_minutes
from app.live.draft import Draft
from solvers.problem import Truck

_LONGEST_START = 7 * 86_400
"""The most that `start_minutes` takes."""


def keep_call_ins(draft: Draft, day: Day, call_ins: Mapping[str, int]) -> bool:
    """`call_ins` are by truck, and `day` is the draft's. Says whether the draft is changed.

    A shift begins `start_minutes` before its truck's heading leaves. Where a re-plan moves either,
    the truck gets start minutes of its own that fill the time from its call-in.
    """
    stated = draft.states("trucks", "heading") | draft.states_rule("start_minutes")
    starts = [
        (truck, _start_that_fits(truck, truck.heading.leaves - call_ins[truck.id]))
        for truck in day.problem.trucks
        if truck.heading and truck.work_rules and truck.id in call_ins and truck.id not in stated
    ]
    moved = [(truck, seconds) for truck, seconds in starts if seconds != truck.rules.start_seconds]
    for truck, seconds in moved:
        item = draft.items["trucks"][truck.id]
        item["work_rules"] = (item.get("work_rules") or {}) | {"start_minutes": to_minutes(seconds)}
    return bool(moved)


def _start_that_fits(truck: Truck, seconds: int) -> int:
    """Rules that leave no time for a trip are refused. With a second left, they allow none too."""
    rules = truck.rules
    room = min(rules.break_after, rules.max_shift - rules.end_seconds) - 1
    return max(0, min(seconds, room, _LONGEST_START))
