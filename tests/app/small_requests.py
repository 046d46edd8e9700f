"""A small request to vary, and short ways through the conversion."""

import os
from pathlib import Path

import pytest

from app.conversion.day import to_day
from app.parsing.validation import validate
from app.presentation.plan import to_plan
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import GivenPumpJob, GivenTrip, PlanRequest
from solvers.checker import check
from solvers.explain import Explainer
from solvers.solve import Result


def shared_files(pattern):
    """None without POURPLAN_SHARED, so that a test parametrized by them is skipped."""
    folder = os.environ.get("POURPLAN_SHARED")
    return sorted(Path(folder).glob(pattern)) if folder else []


def order(name="A", **fields):
    usual = {"id": name, "volume": 8, "start": "08:00", "travel_minutes": 20, "unload_minutes": 20}
    return usual | fields


def fleet(count, **fields):
    return [{"id": f"T{number}", "capacity": 8} | fields for number in range(1, count + 1)]


def pump(name="B1", **fields):
    return {"id": name, "reach": 32} | fields


def request(*orders, **fields):
    return {
        "date": "2026-03-02",
        "timezone": "Europe/Brussels",
        "plants": [{"id": "P"}],
        "trucks": fleet(2),
        "orders": list(orders or [order()]),
    } | fields


def trip(load_start="07:35", pour_start="08:00", **fields):
    usual = {"order": "A", "truck": "T1", "plant": "P", "volume": 8}
    return usual | {"load_start": load_start, "pour_start": pour_start} | fields


def day_of(document, limits=None):
    return to_day(validate(PlanRequest, document), limits or Limits())


def refusals(document, limits=None):
    """The message at each path."""
    with pytest.raises(InvalidInput) as refusal:
        day_of(document, limits)
    return dict(refusal.value.errors)


def plan_of(document, *trips, pump_jobs=()):
    """The plan that callers would get if an engine found these trips."""
    day = day_of(document)
    made = day.to_trips(validate(GivenTrip, stated) for stated in trips)
    jobs = day.to_pump_jobs(validate(GivenPumpJob, stated) for stated in pump_jobs)
    verdict = check(day.problem, made, jobs)
    assert verdict.valid, verdict.violations
    result = Result("search", made, verdict, None, False, 0.5)
    return to_plan(day, result, Explainer(day.problem).reasons(verdict))
