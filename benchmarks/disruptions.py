"""What may befall a day, drawn at random and written as the changes of a re-plan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from app.conversion.day import Day
from app.schemas.plan import Plan, PlannedTrip

Changes = dict[str, Any]

_FACTS = {"id", "order", "truck", "plant", "volume", "load_start"}
_TO_THE_SITE = {"load_end", "arrive"}
_ON_SITE = {"pour_start", "pour_end", "wash_end"}


@dataclass(frozen=True, slots=True)
class _Moment:
    day: Day
    now: int
    draw: Random
    trip: PlannedTrip
    """What is struck is this trip, or its truck, plant or order."""

    def iso(self, minutes: int) -> str:
        return self.day.clock.iso(self.now + 60 * minutes)


def _truck_down(at: _Moment) -> Changes:
    return {"remove_trucks": [at.trip.truck]}


def _plant_down(at: _Moment) -> Changes:
    plant = at.day.request.plants[at.day.ids.plants[at.trip.plant]].as_sent()
    outage = {"start": at.iso(0), "end": at.iso(at.draw.randint(20, 60))}
    return {"plants": [{"id": at.trip.plant, "downtime": [*plant.get("downtime", ()), outage]}]}


def _trip_late(at: _Moment) -> Changes:
    return {"delays": [{"trip": at.trip.id, "minutes": at.draw.randint(10, 45)}]}


def _order_added(at: _Moment) -> Changes:
    order = {
        "id": f"added at {at.now}",
        "volume": at.draw.randint(4, 40),
        "start": at.iso(at.draw.randint(45, 120)),
        "travel_minutes": at.draw.randint(10, 30),
    }
    return {"orders": [order]}


def _order_changed(at: _Moment) -> Changes:
    volume = at.day.request.orders[at.day.ids.orders[at.trip.order]].volume
    changed = max(1, volume + at.draw.choice([-8, -4, 4, 8, 16]))
    return {"orders": [{"id": at.trip.order, "volume": changed}]}


def _order_cancelled(at: _Moment) -> Changes:
    return {"cancel_orders": [at.trip.order]}


KINDS: dict[str, Callable[[_Moment], Changes]] = {
    "truck down": _truck_down,
    "plant down": _plant_down,
    "trip late": _trip_late,
    "order added": _order_added,
    "order changed": _order_changed,
    "order cancelled": _order_cancelled,
}


def disrupt(day: Day, plan: Plan, now: int, draw: Random) -> tuple[str, Changes]:
    """A kind and its changes. It strikes work that is still to be done, wherever there is some."""
    seconds, kind = day.clock.seconds, draw.choice(list(KINDS))
    if not plan.trips:
        return "nothing", {"now": day.clock.iso(now)}
    ahead = [trip for trip in plan.trips if seconds(trip.load_start) >= now]
    under_way = [t for t in plan.trips if seconds(t.load_start) < now < seconds(t.pour_end)]
    struck = (under_way if kind == "trip late" else []) or ahead or plan.trips
    changes = KINDS[kind](_Moment(day, now, draw, draw.choice(struck)))
    return kind, {"now": day.clock.iso(now)} | changes


def rewritten(day: Day, before: Plan, after: Plan, changes: Changes) -> list[str]:
    """The trips that load before `now` in either plan and differ, but for a stated delay.

    That delay may also put off the pours of its order's other loaded trucks.
    """
    seconds, delayed = day.clock.seconds, {delay["trip"] for delay in changes.get("delays", ())}
    held_up = {trip.order for trip in before.trips if trip.id in delayed}

    def facts(trip: PlannedTrip) -> dict[str, Any]:
        if trip.id in delayed:
            return trip.model_dump(include=_FACTS)
        waits = trip.order in held_up and seconds(trip.pour_start) >= seconds(changes["now"])
        return trip.model_dump(
            include=_FACTS | (_TO_THE_SITE if waits else _TO_THE_SITE | _ON_SITE)
        )

    old, new = (
        {t.id: facts(t) for t in plan.trips if seconds(t.load_start) < seconds(changes["now"])}
        for plan in (before, after)
    )
    return sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
