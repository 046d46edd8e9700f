"""The days of the clock times that a re-plan is sent, where they need the parent's plan."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from app.conversion.clock import time_of_day
from app.conversion.day import Day
from app.conversion.midnight import DAY, SMALL_HOURS, Rollover, days_to_now, trips_after_midnight
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedTrip
from app.schemas.request import GivenTrip
from solvers.problem import NO_LIMIT


def rollovers_in(
    parent: Day, plan: Sequence[PlannedTrip], changes: ReplanRequest
) -> list[Rollover]:
    """Those of `now` and of the new locked trips. The draft finds the rest."""
    clock, now = parent.clock, parent.problem.now
    rollovers = _rollover_of_now(parent, plan, changes.now) if changes.now else []
    starts = {order.id: order.start for order in parent.problem.orders}
    with suppress(ValueError):  # It is reported when the changes are checked.
        now = (
            clock.seconds(rollovers[0].dated if rollovers else changes.now) if changes.now else now
        )
        starts |= {order.id: clock.seconds(order.start) for order in changes.orders if order.start}
    started = {trip.id for trip in plan if clock.seconds(trip.load_start) < now}

    def anchor(trip: GivenTrip) -> int:
        return max(starts.get(trip.order, -NO_LIMIT), -NO_LIMIT if trip.id in started else now)

    return rollovers + trips_after_midnight(changes.locked_trips, "locked_trips", clock, anchor)


def _rollover_of_now(parent: Day, plan: Sequence[PlannedTrip], text: str) -> list[Rollover]:
    clock, problem, shown = parent.clock, parent.problem, time_of_day(text)
    work = [clock.seconds(time) for trip in plan for time in (trip.load_start, trip.return_at)]
    work += (order.start for order in problem.orders)
    if shown is None or not work:
        return []
    try:
        seconds = clock.seconds(text)
    except ValueError:
        return []
    earlier = problem.now if problem.now > -NO_LIMIT else None
    days = days_to_now(seconds, shown, min(work), max(work), earlier)
    # On a plan that runs round the clock, either night could be meant.
    in_doubt = shown < SMALL_HOURS and seconds + DAY < max(work) < seconds + DAY + SMALL_HOURS
    return [Rollover.of(clock, ("now",), "this re-plan", text, days)] if days or in_doubt else []
