"""Whether a day's forecast is kept as its plan, and the search for a better one where it is not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.conversion.day import Day
from app.conversion.units import to_thousandths
from app.days.effects import POURING, Ticket
from app.days.situation import Situation
from app.live.replan import driving_cost
from app.presentation.changes import unused_name
from solvers.checker import Verdict, check
from solvers.plan import PumpJob, Trip
from solvers.problem import NO_LIMIT, Problem
from solvers.solve import Result, solve
from solvers.stop import Stop
from solvers.timeline import Timeline

ON_PLAN_SECONDS = 120
"""A ticket that is no further off the plan moves times and nothing else."""
TOLD_SECONDS = 30 * 60
"""A driver is taken to know of the loads that begin within this time."""
CHANGE_MINUTES = 3
TOLD_CHANGE_MINUTES = 60
"""A trip is changed only to save what so much driving costs; and so much more, if it is taken from
a driver who knows of it."""
MENDING_MINUTES = 120
"""The same with no news, when the search is only to mend a rule that the forecast breaks."""
LOADS_A_SECOND, LEAST_SECONDS = 100, 0.2
"""With few loads left to plan, the search needs less than the time that it may have."""


class Task(NamedTuple):
    """One run of an engine, with the seed and the threads that `day` states."""

    day: Day
    problem: Problem
    engine: str
    seconds: float
    max_iterations: int | None
    start: Sequence[Trip]
    pump_jobs: Sequence[PumpJob]

    def run(self, is_halted: Callable[[], bool] = lambda: False) -> Result:
        return solve(
            self.problem,
            Stop(self.seconds, self.max_iterations, is_halted),
            self.day.request.options.seed,
            self.start,
            engine=self.engine,
            options=self.day.options,
            pump_jobs=self.pump_jobs,
        )


Runner = Callable[[Task], Result]


class Found(NamedTuple):
    result: Result
    """With the verdict of the situation's own problem, which has no price on changes."""
    trip_ids: list[str]
    searched: bool


def next_plan(situation: Situation, run: Runner, most_seconds: float) -> Found:
    day, memory = situation.day, situation.memory
    problem, free = day.problem, situation.free
    forecast = (*problem.lock_of, *free.values())
    names = [*(lock.id for lock in problem.locks), *free]
    verdict = check(problem, forecast, day.start_pump_jobs)
    is_worse = verdict.shortfall > memory.shortfall
    is_worse |= not set(cold_joints(verdict, names)) <= set(memory.cold_joints)
    has_news = _has_news(situation)
    if verdict.valid and not (is_worse or has_news):
        kept = Result(situation.before.engine, forecast, verdict, None, False, 0)
        return Found(kept, names, False)

    options, waiting = day.request.options, verdict.totals.unserved_volume > 0
    needed = max(LEAST_SECONDS, (len(free) + waiting * len(problem.orders)) / LOADS_A_SECOND)
    limits = min(options.time_limit_seconds, most_seconds, needed), options.max_iterations
    steady = _with_price_on_changes(day, forecast, has_news)
    result = run(Task(day, steady, "search", *limits, forecast, day.start_pump_jobs))
    verdict = check(problem, result.trips, result.pump_jobs)
    result = replace(result, verdict=verdict, lower_bound=None, optimal=False)
    return Found(result, _name_trips(situation, verdict.timeline), True)


def cold_joints(verdict: Verdict, trip_ids: list[str]) -> list[str]:
    """The trips that come after one."""
    found = (*verdict.warnings, *verdict.violations)
    return [trip_ids[f.trip] for f in found if f.code == "cold_joint" and f.trip is not None]


def _has_news(situation: Situation) -> bool:
    """Whether anything has happened that the last plan did not expect."""
    memory, now, news = situation.memory, situation.now, situation.news
    if situation.held != memory.held or any(not isinstance(effect, Ticket) for effect in news):
        return True
    planned = {trip.id: trip for trip in situation.before.trips}
    for ticket, trip in situation.tracking.tickets.matched:
        if ticket.version > memory.version:
            if (old := planned.get(trip.id)) is None or trip.record is None:
                return True
            if abs(ticket.at - trip.record.shown[ticket.stage]) > ON_PLAN_SECONDS:
                return True
            if (old.truck, old.plant, to_thousandths(old.volume)) != (
                (trip.truck, trip.plant, trip.volume)
            ):
                return True
    searched_at = -NO_LIMIT if memory.searched_at is None else memory.searched_at
    awaited = (trip.overdue[1] for trip in situation.trips.values() if trip.overdue)
    return now is not None and any(now - max(due, searched_at) > ON_PLAN_SECONDS for due in awaited)


def _with_price_on_changes(day: Day, forecast: Sequence[Trip], has_news: bool) -> Problem:
    """They are measured from the forecast, since the delays in it are not the planner's doing."""
    problem, stated = day.problem, day.request.costs.change
    change = driving_cost(day, problem.costs, CHANGE_MINUTES) if stated is None else stated
    if not has_news:
        change = max(change, driving_cost(day, problem.costs, MENDING_MINUTES))
    told_change = driving_cost(day, problem.costs, TOLD_CHANGE_MINUTES)
    costs = replace(problem.costs, change=change, told_change=told_change)
    told_until = problem.now + TOLD_SECONDS if problem.now > -NO_LIMIT else -NO_LIMIT
    return replace(problem, costs=costs, baseline=tuple(forecast), told_until=told_until)


def _name_trips(situation: Situation, timeline: Timeline) -> list[str]:
    """An order's free loads keep their ids in turn, whatever trucks they get."""
    in_turn: defaultdict[str, list[str]] = defaultdict(list)
    trips, free = situation.trips, situation.free
    for name in sorted(free, key=lambda name: -trips[name].times[POURING]):
        in_turn[trips[name].order].append(name)
    taken = {*trips, *situation.day.request.lost_trips}
    names = [""] * len(timeline.deliveries)
    for order, pours in zip(situation.day.problem.orders, timeline.by_order, strict=True):
        own = in_turn[order.id]
        for pour in pours:
            if pour.lock:
                names[pour.index] = pour.lock.id
            else:
                usual = f"{order.id}-{pour.sequence}"
                names[pour.index] = own.pop() if own else unused_name(usual, taken)
                taken.add(names[pour.index])
    return names
