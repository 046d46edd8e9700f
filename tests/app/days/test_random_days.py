"""Random days under random events: every plan is valid, and holds the facts."""

import random
from contextlib import suppress
from datetime import datetime, timedelta

import pytest

from app.schemas.errors import InvalidInput
from app.schemas.events import STAGES, TIME_NAMES
from tests.app.days.live_days import LiveDay, event, order, tick, ticket
from tests.app.live.random_requests import IN_TRAFFIC, random_producer_request, random_request


class Office:
    def __init__(self, seed):
        self.draw = random.Random(seed)
        request = (random_producer_request if seed % 4 else random_request)(seed)
        request["options"] = {"engine": "search", "max_iterations": 30, "threads": 1}
        self.day = LiveDay(request, tracking=self.draw.choice(["planned", "tickets"]))
        starts = [trip.load_start for trip in self.day.plan.trips] or ["2026-03-02T06:00-05:00"]
        self.now = datetime.fromisoformat(min(starts)) - timedelta(minutes=20)
        self.facts = {}
        self.ticket_versions = set()

    def time(self, minutes=0):
        return (self.now + timedelta(minutes=minutes)).isoformat()

    def name(self, kind):
        return self.draw.choice(self.day.problem[kind])["id"]

    def tickets(self):
        """Most of the stages that are due, some minutes off the plan."""
        for trip in self.day.plan.trips:
            told = [at for (name, _), at in self.facts.items() if name == trip.id]
            for stage, name in zip(STAGES, TIME_NAMES, strict=True):
                at = datetime.fromisoformat(getattr(trip, name))
                at = max([at + timedelta(minutes=self.draw.choice([-3, 0, 1, 9])), *told])
                is_past = any(
                    later in trip.actual for later in TIME_NAMES[TIME_NAMES.index(name) :]
                )
                if (
                    trip.status != "lost"
                    and at <= self.now
                    and not is_past
                    and self.draw.random() < 0.7
                ):
                    told.append(at)
                    self.facts[trip.id, name] = at
                    yield ticket(stage, at.isoformat(), trip.id, truck=trip.truck)

    def news(self):
        draw, at, truck = self.draw, self.time(), self.name("trucks")
        until = draw.choice([{}, {"until": self.time(draw.randint(5, 90))}])
        trip = draw.choice([trip.id for trip in self.day.plan.trips] or ["none"])
        undone = set(range(1, self.day.state.version + 1)) - self.ticket_versions
        return draw.choice(
            [
                event("truck_down", at, truck=truck, keeps_load=draw.random() < 0.3, **until),
                event("truck_up", at, truck=truck),
                event("plant_down", at, plant=self.name("plants"), **until),
                event("plant_up", at, plant=self.name("plants")),
                event("load_lost", at, trip=trip),
                event("assign", at, trip=trip, truck=truck, force=draw.random() < 0.3),
                event("assign", at, trip=trip, load_start=self.time(draw.randint(0, 120))),
                event("assign", at, trip=trip),
                event("release", at, trip=trip),
                event("change", at, delays=[{"trip": trip, "minutes": 25}]),
                event("undo", at, event=draw.choice(sorted(undone))),
                order(self.name("orders"), at, status=draw.choice(["hold", "firm", "will_call"])),
                order(self.name("orders"), at, volume=draw.randint(3, 40)),
                order(self.name("orders"), at, start=self.time(draw.randint(0, 120))),
                order(f"new {at}", at, volume=10, start=self.time(60), travel_minutes=15),
            ]
        )

    def step(self):
        self.now += timedelta(minutes=self.draw.randint(1, 40))
        events, before = [*self.tickets(), tick(self.time())], self.day.state.version
        self.day.send(*events)
        self.ticket_versions |= set(range(before + 1, before + len(events)))
        with suppress(InvalidInput):
            self.day.post([self.news()])


@pytest.mark.parametrize("seed", [*range(8), *IN_TRAFFIC[:3]])
def test_every_plan_is_valid_and_holds_what_tickets_said(seed, caplog):
    office = Office(seed)
    for _ in range(10):
        office.step()
        day = office.day.send(tick(None))
        trips = {trip.id: trip for trip in day.plan.trips}
        assert len(trips) == len(day.plan.trips)
        for (name, time), at in office.facts.items():
            assert time in trips[name].actual
            assert datetime.fromisoformat(getattr(trips[name], time)) == at
        for trip in trips.values():
            assert trip.status != "planned" or trip.load_start >= day.plan.now
    assert not caplog.records
