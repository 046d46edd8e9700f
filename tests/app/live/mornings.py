"""A small morning with a known plan, and ways to re-plan it with no server."""

from dataclasses import dataclass

from app.conversion.day import Day, to_day
from app.live.replan import replan
from app.parsing.documents import parse
from app.parsing.validation import validate
from app.presentation.plan import to_plan
from app.schemas.live import ReplanRequest
from app.schemas.plan import Plan
from app.schemas.request import GivenPumpJob, GivenTrip, PlanRequest
from solvers.checker import check
from solvers.run import Options
from solvers.solve import Result, solve
from solvers.stop import Stop

REQUEST = {
    "date": "2026-03-02",
    "plants": [{"id": "P"}, {"id": "far"}],
    "yards": [{"id": "yard"}],
    "trucks": [
        {"id": "T1", "capacity": 8, "start": "P"},
        {"id": "T2", "capacity": 8, "start": "P"},
        {"id": "T3", "capacity": 8, "start": "yard", "end": "P"},
    ],
    "orders": [
        {"id": "A", "volume": 24, "start": "08:00", "unload_minutes": 30, "wash_minutes": 5},
        {"id": "B", "volume": 8, "start": "11:00", "travel_minutes": 20, "latest_start": "12:00"},
    ],
    "travel": [
        {"from": "P", "to": "A", "minutes": 20},
        {"from": "far", "to": "A", "minutes": 40},
        {"from": "yard", "to": "P", "minutes": 10},
        {"from": "yard", "to": "far", "minutes": 10},
        {"from": "P", "to": "far", "minutes": 30},
    ],
    "options": {"time_limit_seconds": 60, "max_iterations": 1000, "threads": 1},
}


def trip(order, truck, load_start, pour_start, plant="P", **more):
    times = {"load_start": load_start, "pour_start": pour_start}
    return {"order": order, "truck": truck, "plant": plant, "volume": 8, **times, **more}


TRIPS = [
    trip("A", "T1", "07:35", "08:00"),
    trip("A", "T2", "08:05", "08:30"),
    trip("A", "T3", "08:35", "09:00"),
    trip("B", "T1", "10:35", "11:00"),
]


@dataclass
class Planned:
    day: Day
    plan: Plan

    def trip(self, name):
        return next(trip for trip in self.plan.trips if trip.id == name)

    def changed(self, **changes):
        """The next day, by way of its stored form."""
        asked, plan = validate(ReplanRequest, changes), self.plan
        day = replan(self.day, plan.trips, asked, pump_jobs=plan.pump_jobs)
        return to_day(parse(PlanRequest, day.request.model_dump_json(exclude_unset=True).encode()))


def planned(day, trips, pump_jobs=()):
    verdict = check(day.problem, trips, pump_jobs)
    assert verdict.violations == []
    return Planned(day, to_plan(day, Result("given", tuple(trips), verdict, None, False, 0), {}))


def morning(trips=TRIPS, pump_of=None, **fields):
    day = to_day(validate(PlanRequest, REQUEST | fields))
    jobs = day.to_pump_jobs(GivenPumpJob(order=o, pump=p) for o, p in (pump_of or {}).items())
    return planned(day, day.to_trips(GivenTrip(**stated) for stated in trips), jobs)


def unchanged(day):
    return planned(day, day.start, day.start_pump_jobs)


def searched(day, iterations=200, seed=0):
    stop, options = Stop(20, iterations), Options(threads=1)
    result = solve(
        day.problem,
        stop,
        seed,
        day.start,
        engine="search",
        options=options,
        pump_jobs=day.start_pump_jobs,
    )
    assert result.rejected == ()
    return planned(day, result.trips, result.pump_jobs)


def clock(moment):
    return moment[11:16]
