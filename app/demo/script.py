"""What befalls the demo's day, beside the chances of its drives and pours.

A cue looks at the day first, and leaves alone what the user has already dealt with.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable
from typing import Any, NamedTuple

from app.days.world.conditions import Conditions, Pace
from app.examples import example_data
from app.schemas.days import DayPlan, LiveDay
from app.schemas.request import PlanRequest

Event = dict[str, Any]

NAME = "Demo: a day that plays itself"
BEGINS, OPENS_AT, ENDS_BY = "06:00", "07:30", "21:00"
"""Until `OPENS_AT` it is played with no pause, so that the first sight of it is a busy one."""
PLAN_SECONDS, REPLAN_SECONDS = 2, 0.25
"""Short, and on one thread, since the demo may be left running."""
SLOW_SITE, FAR_SITE, PLUS, WILL_CALL, CANCELLED = "4101", "4109", "4105", "4110", "4116"
CONDITIONS = Conditions(
    spread=0.12, slow_share=0, paces={SLOW_SITE: Pace(pours=1.4), FAR_SITE: Pace(drives=1.6)}
)
BREAKDOWN = "08:05"
PHONED = {
    "id": "phoned-1",
    "customer": "Bouwbedrijf Maes, lift pit",
    "address": "Veerstraat 12, Destelbergen",
    "location": {"lat": 51.06, "lon": 3.79},
    "volume": 14,
    "mix": "C25/30",
    "start": "09:45",
    "setup_minutes": 5,
    "unload_minutes": 20,
    "wash_minutes": 8,
}


class Scene(NamedTuple):
    day: LiveDay
    plan: DayPlan
    request: PlanRequest
    """As it stands."""


def morning_request(date: datetime.date) -> dict[str, Any]:
    """The example day, with a will-call whose notice runs out early in the morning."""
    request = example_data("day")
    for order in request["orders"]:
        if order["id"] == WILL_CALL:
            order["status"] = "will_call"
    options = {"time_limit_seconds": PLAN_SECONDS, "threads": 1}
    return request | {"name": NAME, "date": str(date), "options": options}


def _order(**fields: Any) -> Event:
    return {"type": "order", "order": fields}


def _phone_an_order(scene: Scene) -> Event | None:
    is_taken = any(order.id == PHONED["id"] for order in scene.request.orders)
    return None if is_taken else _order(**PHONED)


def _break_down(scene: Scene) -> Event | None:
    loaded = (trip.truck for trip in reversed(scene.plan.trips) if trip.status == "to_job")
    at_work = (trip.truck for trip in scene.plan.trips if trip.status not in ("at_plant", "lost"))
    truck = next(loaded, None) or next(at_work, None)
    return {"type": "truck_down", "truck": truck} if truck else None


def _repair(scene: Scene) -> Event | None:
    for outage in scene.plan.outages:
        if outage.truck and not outage.end and outage.start[11:16] == BREAKDOWN:
            return {"type": "truck_up", "truck": outage.truck}
    return None


def _call_for_the_plus_load(scene: Scene) -> Event | None:
    order = next(order for order in scene.request.orders if order.id == PLUS)
    if order.is_withdrawn or not order.plus_volume:
        return None
    return _order(id=PLUS, volume=float(order.volume + order.plus_volume), plus_volume=0)


def _call_late(scene: Scene) -> Event | None:
    is_held = any((a.code, a.order) == ("will_call_held", WILL_CALL) for a in scene.day.alerts)
    return _order(id=WILL_CALL, status="firm", start="10:30") if is_held else None


def _reject_a_load(scene: Scene) -> Event | None:
    for stage in ("on_job", "to_job"):
        for trip in scene.plan.trips:
            if trip.status == stage:
                return {"type": "load_lost", "trip": trip.id, "reason": "Slump too high"}
    return None


CUES: tuple[tuple[str, Callable[[Scene], Event | None]], ...] = (
    ("07:45", _phone_an_order),
    (BREAKDOWN, _break_down),
    ("08:25", _call_for_the_plus_load),
    ("09:10", _call_late),
    ("09:30", _repair),
    ("09:55", _reject_a_load),
    ("10:40", lambda _: {"type": "plant_down", "plant": "east", "until": "11:10"}),
    ("11:30", lambda _: _order(id=CANCELLED, status="cancelled")),
)
"""In order of time."""
