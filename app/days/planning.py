"""One job of a live day: its first plan, or the next one."""

from __future__ import annotations

import time
from dataclasses import replace

from app.conversion.day import Day, to_day
from app.conversion.midnight import SMALL_HOURS
from app.days.alerts import Happenings
from app.days.effects import read_log
from app.days.memory import Memory
from app.days.remembering import first_memory, remember
from app.days.search import Runner, Task, next_plan
from app.days.situation import situation_of
from app.days.span import Span
from app.days.tracked import Tracked
from app.days.writing import write_plan
from app.live.replan import engine_refuses
from app.presentation.plan import to_plan
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest
from app.storage.day_records import DayState
from app.storage.results import WrittenPlan
from solvers.checker import check
from solvers.explain import Explainer

LEAST_SHARE = 0.4
"""Of `replan_seconds`, that the search gets however large the day."""
CLOCK_SECONDS = 30
"""The least time between two plans that only the wall clock asks for."""


def plan_day(state: DayState, run: Runner = Task.run) -> WrittenPlan:
    if state.memory is not None:
        return _plan_next(state, run)
    first = _plan_first(state, run)
    assert first.day
    is_due = state.now is not None and first.day.due_at == state.now
    if not (state.version or is_due):
        return first
    planned = _plan_next(state.after(first.day), run)
    assert planned.day
    return replace(planned, day=replace(planned.day, first_plan=first.day.plan))


def _plan_next(state: DayState, run: Runner) -> WrittenPlan:
    began = time.monotonic()
    situation = situation_of(state, read_log(state.log))
    # Writing the plan takes about as long as reading the day did. Both count against the time.
    left = state.replan_seconds - 2 * (time.monotonic() - began)
    day = situation.day
    found = next_plan(situation, run, max(left, LEAST_SHARE * state.replan_seconds))
    verdict = found.result.verdict
    plan = to_plan(day, found.result, Explainer(day.problem).reasons(verdict), found.trip_ids)
    memory = remember(situation, found)
    happenings = Happenings(
        situation.now,
        situation.trips,
        situation.standing.outages,
        situation.tracking.tickets.unmatched,
        situation.paces,
    )
    due_at = _next_change(state, day, memory, happenings, situation.span)
    return write_plan(day, plan, verdict, found.trip_ids, memory, happenings, due_at)


def first_plan(state: DayState, day: Day, plan: Plan) -> WrittenPlan:
    """From a plan of the day's own request, which covers no event."""
    trip_ids = [trip.id for trip in plan.trips]
    verdict = check(day.problem, *day.to_trips_and_jobs(plan.trips, plan.pump_jobs))
    memory = first_memory(day, verdict, trip_ids)
    trips = {name: Tracked.of(name, r, r.intended) for name, r in memory.trips.items() if r.given}
    for trip in trips.values():
        trip.assumed, trip.times = True, list(trip.intended)
        trip.stage = sum(at < (memory.now or 0) for at in trip.times) - 1
    for lock in memory.locks:
        record = memory.trips[lock.trip]
        trips[lock.trip] = Tracked.of(lock.trip, record, record.intended)
        trips[lock.trip].assignment = lock
    happenings = Happenings(memory.now, trips)
    due_at = _next_change(state, day, memory, happenings, None)
    return write_plan(day, plan, verdict, trip_ids, memory, happenings, due_at)


def _plan_first(state: DayState, run: Runner) -> WrittenPlan:
    request = PlanRequest.model_validate_json(state.request)
    day = to_day(request)
    if state.clock == "wall" and state.now is not None:
        span, now = Span.of(day), state.now - day.clock.origin
        # A day that is over is planned as it was asked for, so that its tickets find their trips.
        if now > day.problem.now and span.first - SMALL_HOURS < state.now <= span.last:
            day = to_day(day.request.model_copy(update={"now": day.clock.iso(now)}), solving=False)
    options = day.request.options
    engine = "auto" if engine_refuses(day) else options.engine
    limits = options.time_limit_seconds, options.max_iterations
    result = run(Task(day, day.problem, engine, *limits, day.start, day.start_pump_jobs))
    plan = to_plan(day, result, Explainer(day.problem).reasons(result.verdict))
    return first_plan(state, day, plan)


def _next_change(
    state: DayState, day: Day, memory: Memory, happenings: Happenings, span: Span | None
) -> int | None:
    """When a stage is next due, a will-call's notice runs out or an outage begins or ends.

    With no `span` the plan is the first, in which the clock has not yet been looked at.
    """
    if state.now is None or (span and span.hold(state.now) < state.now):
        return None
    trips = (r for r in memory.trips.values() if not r.is_dropped and (span or not r.given))
    times = [at + 1 for record in trips for at in record.shown]
    notice = int(state.notice_minutes * 60) - day.clock.origin
    times += [order.start - notice for order in day.problem.orders if order.will_call]
    times += [at for down in happenings.outages for at in (down.at, down.until) if at]
    if span is None and times and min(times) <= state.now:
        return state.now
    ahead = [at for at in times if at > state.now and state.clock == "wall"]
    return max(min(ahead), state.now + CLOCK_SECONDS) if ahead else None
