"""What an assignment would break or cost, before it is made."""

from __future__ import annotations

from app.conversion.units import to_volume
from app.days.full_intake import FullIntake
from app.days.moves import violations_of
from app.days.search import Task, next_plan
from app.presentation.plan import to_plan
from app.schemas.days import Preview
from app.schemas.events import Move
from app.schemas.limits import Limits
from app.schemas.plan import Placement
from app.storage.day_records import DayHead, DayState
from solvers.checker import check

PREVIEW_SECONDS = 0.3
"""A dispatcher waits for it with the load in hand."""


def preview(head: DayHead, state: DayState, move: Move, limits: Limits) -> Preview:
    """Raises `InvalidInput`. It runs the search, and so needs its kernel."""
    intake = FullIntake(head, state, limits)
    before = intake.situation()
    chosen = intake.assignment(before, move, before.now or before.span.first)
    iso = before.standing.clock.iso
    trip = Placement(
        truck=chosen.truck,
        plant=chosen.plant,
        volume=to_volume(chosen.volume),
        load_start=iso(chosen.load_start),
        pour_start=iso(chosen.pour_start),
    )
    if violations := violations_of(before, [chosen]):
        return Preview(
            trip=trip, violations=violations, extra_cost=None, unserved_volume=None, changes=None
        )
    after, problem = intake.situation(chosen), before.day.problem
    found = next_plan(after, Task.run, PREVIEW_SECONDS)
    was = check(problem, [*problem.lock_of, *before.free.values()], before.day.start_pump_jobs)
    will_be = found.result.verdict
    return Preview(
        trip=trip,
        violations=[],
        extra_cost=round(will_be.cost - was.cost, 6),
        unserved_volume=to_volume(will_be.totals.unserved_volume - was.totals.unserved_volume),
        changes=to_plan(after.day, found.result, {}, found.trip_ids).changes,
    )
