"""Small live days, and events for them."""

from copy import deepcopy

import pytest

from app.checking import read_plan, run_check
from app.days.replay import Replay
from app.schemas.checks import CheckRequest
from app.schemas.errors import InvalidInput

REQUEST = {
    "date": "2026-03-02",
    "timezone": "Europe/Brussels",
    "plants": [{"id": "north", "load_minutes": 5}],
    "trucks": [{"id": f"T{n}", "capacity": 8, "start": "north"} for n in (1, 2, 3, 4)],
    "orders": [
        {"id": "slab", "volume": 48, "start": "08:00", "travel_minutes": 20, "unload_minutes": 20},
        {"id": "wall", "volume": 16, "start": "13:00", "travel_minutes": 15, "unload_minutes": 15},
    ],
    "options": {"engine": "search", "max_iterations": 200, "threads": 1},
}
"""The slab's six loads are poured end to end, and the first is loaded at 07:35."""


def request(**fields):
    return deepcopy(REQUEST) | fields


def with_order(id, **fields):
    orders = [order | fields if order["id"] == id else order for order in request()["orders"]]
    return request(orders=orders)


class LiveDay(Replay):
    """Each of its plans is checked against the problem that comes with it."""

    def __init__(self, stated=None, **settings):
        super().__init__(stated or request(), **settings)

    def send(self, *events):
        self.post(list(events))
        given = read_plan(self.state.plan.encode())
        verdict = run_check(CheckRequest(problem=self.problem, **dict(given)))
        assert verdict.violations == []
        assert verdict.cost == pytest.approx(self.plan.cost)
        return self

    def refusal(self, *events):
        """The first error, of events that must change nothing."""
        before = self.state
        with pytest.raises(InvalidInput) as refused:
            self.post(list(events))
        assert self.state == before
        return refused.value.errors[0]

    def __getitem__(self, trip):
        return {each.id: each for each in self.plan.trips}[trip]

    def loads(self, order):
        trips = (t for t in self.plan.trips if t.order == order and t.status != "lost")
        return sorted(trips, key=lambda trip: trip.pour_start)

    def outcome(self, order):
        return next(outcome for outcome in self.plan.orders if outcome.id == order)

    def alert(self, code):
        (found,) = [alert for alert in self.alerts if alert.code == code]
        return found

    @property
    def codes(self):
        return [alert.code for alert in self.alerts]

    @property
    def decisions(self):
        return {t.id: (t.truck, t.plant, t.volume, t.load_start) for t in self.plan.trips}


def hm(moment):
    return moment[11:16]


def event(type, at=None, **fields):
    return {"type": type, **({"at": at} if at else {}), **fields}


def ticket(status, at, trip=None, **fields):
    return event("ticket", at, status=status, **({"trip": trip} if trip else {}), **fields)


def tick(at):
    return event("tick", at)


def order(id, at=None, **fields):
    return event("order", at, order={"id": id, **fields})
