"""A live day's plan, problem and alerts, as they are stored."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import cache

from app.conversion.day import Day
from app.days.alerts import Happenings, alerts_of
from app.days.memory import Memory, write_memory
from app.live.replan import engine_refuses
from app.parsing.documents import write_json
from app.schemas.days import DayPlan, DayTrip, Outage
from app.schemas.events import STAGES, TIME_NAMES
from app.schemas.plan import Plan, PlannedTrip
from app.storage.results import WrittenDay, WrittenPlan
from solvers.checker import Verdict


def write_plan(
    day: Day,
    plan: Plan,
    verdict: Verdict,
    trip_ids: list[str],
    memory: Memory,
    happenings: Happenings,
    due_at: int | None,
) -> WrittenPlan:
    problem = day.request.as_sent()
    if engine_refuses(day):
        del problem["options"]["engine"]
    alerts = alerts_of(day, plan, verdict, trip_ids, memory, happenings)
    written = WrittenDay(
        memory.version,
        write_json(problem),
        _as_day_plan(day, plan, memory, happenings).model_dump_json(),
        write_memory(memory),
        json.dumps({name: record.order for name, record in memory.trips.items()}),
        [alert.model_dump(mode="json") for alert in alerts],
        due_at,
    )
    summary = plan.summary.model_dump(mode="json")
    return WrittenPlan(plan.model_dump_json(), plan.cost, plan.quality, summary, written)


def _as_day_plan(day: Day, plan: Plan, memory: Memory, happenings: Happenings) -> DayPlan:
    iso = cache(replace(day.clock, origin=0).iso)

    def with_stage(planned: PlannedTrip) -> DayTrip:
        trip, record = happenings.trips.get(planned.id), memory.trips[planned.id]
        status = STAGES[trip.stage] if trip and trip.stage is not None else "planned"
        is_lost = bool(trip and trip.loss)
        return DayTrip(
            **dict(planned) | {"tentative": record.tentative and not is_lost},
            status="lost" if is_lost else status,
            actual=[TIME_NAMES[stage] for stage in sorted(trip.reported)] if trip else [],
            assigned=bool(trip and trip.assignment),
            overdue_since=iso(record.overdue[1]) if record.overdue and not is_lost else None,
        )

    lost = [trip.as_planned(iso) for trip in happenings.trips.values() if trip.loss]
    trips = [*plan.trips, *lost]
    if lost:
        trips.sort(key=lambda trip: day.clock.seconds(trip.load_start))
    outages = [
        Outage(
            truck=down.id if down.resource == "trucks" else None,
            plant=down.id if down.resource == "plants" else None,
            start=iso(down.at),
            end=None if down.until is None else iso(down.until),
        )
        for down in happenings.outages
    ]
    return DayPlan(
        **dict(plan) | {"trips": list(map(with_stage, trips))},
        now=None if memory.now is None else iso(memory.now),
        version=memory.version,
        outages=outages,
    )
