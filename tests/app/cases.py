"""Runs a small case: a request, its re-plans in turn, and what is expected of the last plan."""

import re
from datetime import datetime
from itertools import pairwise

import pytest

from app.presentation.plan import to_plan
from app.schemas.errors import InvalidInput
from solvers.explain import Explainer
from solvers.solve import solve
from solvers.stop import Stop
from tests.app.live.mornings import Planned
from tests.app.small_requests import day_of


def played(document, *replans, engine="search"):
    """The last plan, with its day."""
    planned = _solved(day_of(document), engine)
    for changes in replans:
        planned = _solved(planned.changed(**changes), engine)
    return planned


def _solved(day, engine):
    result = solve(
        day.problem, Stop(60, 500), start=day.start, engine=engine, pump_jobs=day.start_pump_jobs
    )
    assert not result.rejected
    return Planned(day, to_plan(day, result, Explainer(day.problem).reasons(result.verdict)))


def assert_as_expected(document, expect, replans=(), engine="search"):
    if "refused" in expect:
        with pytest.raises(InvalidInput) as refusal:
            played(document, *replans, engine=engine)
        (error,) = refusal.value.errors
        assert error.path.startswith(expect["refused"])
        return
    planned = played(document, *replans, engine=engine)
    assert_no_two_pours_at_once(planned)
    outcome = _Outcome(planned)
    for name, expected in expect.items():
        if name in outcome.figures:
            assert {name: outcome.figures[name]} == {name: expected}
        else:
            getattr(outcome, f"assert_{name}")(expected)


def assert_no_two_pours_at_once(planned):
    for order in planned.plan.orders:
        for (_, ends), (begins, _) in pairwise(_pours(planned, order.id)):
            assert ends <= begins


def _pours(planned, order):
    seconds, trips = planned.day.clock.seconds, planned.plan.trips
    return sorted((seconds(t.pour_start), seconds(t.pour_end)) for t in trips if t.order == order)


class _Outcome:
    def __init__(self, planned):
        self.planned, self.plan, self.seconds = planned, planned.plan, planned.day.clock.seconds
        plan, by_time = planned.plan, {"key": datetime.fromisoformat, "default": None}
        self.figures = plan.summary.model_dump() | {
            "cost": plan.cost,
            "trips": len(plan.trips),
            "reasons": {found.id: found.reason.code for found in plan.orders if found.reason},
            "first_load": min((trip.load_start for trip in plan.trips), **by_time),
            "last_pour_end": max((trip.pour_end for trip in plan.trips), **by_time),
        }

    def assert_statuses(self, statuses):
        assert {o.id: o.status for o in self.plan.orders if o.id in statuses} == statuses

    def assert_longest_gap(self, minutes):
        for order in self.plan.orders:
            for (_, ends), (begins, _) in pairwise(_pours(self.planned, order.id)):
                assert begins - ends <= 60 * minutes

    def assert_warns(self, names):
        for name in names:
            named = re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w-])")
            assert any(map(named.search, self.plan.warnings)), self.plan.warnings

    def assert_changed(self, trips):
        assert set(trips) <= {change.trip for _, kind in self.plan.changes for change in kind}

    def assert_first_pours(self, times):
        for order, time in times.items():
            assert _pours(self.planned, order)[0][0] == self.seconds(time)

    def assert_pours_from(self, bounds):
        for order, number, time in bounds:
            assert _pours(self.planned, order)[number - 1][0] >= self.seconds(time)

    def assert_rests(self, rests):
        for truck, start, end in rests:
            days = (day for day in self.plan.trucks if day.id == truck)
            work = [(s.start, s.end) for d in days for s in d.segments if s.kind != "idle"]
            self._assert_clear(work, start, end)

    def assert_plant_rests(self, rests):
        for plant, start, end in rests:
            work = [(t.load_start, t.load_end) for t in self.plan.trips if t.plant == plant]
            self._assert_clear(work, start, end)

    def _assert_clear(self, work, start, end):
        for begins, ends in work:
            is_before = self.seconds(ends) <= self.seconds(start)
            assert is_before or self.seconds(begins) >= self.seconds(end), (begins, ends)
