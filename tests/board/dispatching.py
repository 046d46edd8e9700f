"""A small live day on the dispatcher's page, and the steps that its tests share."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request
from tests.board.live_days import REPLAY, live_day, tell

SMALL = "Mini"
"""A truck that no load fits on."""


@contextmanager
def morning(client):
    """The id of a day at 07:00, with two loads for A at 08:00 and one for B at 11:00."""
    trucks = [*fleet(3), {"id": SMALL, "capacity": 1}]
    problem = request(order(volume=16), order("B", start="11:00"), trucks=trucks)
    with live_day(client, problem, **REPLAY) as day:
        tell(client, day, {"type": "tick", "at": "07:00"})
        yield day


def open_day(page, day):
    page.goto(f"/days/{day}")
    expect(page.locator(".signs")).to_have_text("Live")
    return page


def load(scope, trip):
    return scope.locator(f'.bar[data-trip="{trip}"]')


def row(page, truck):
    return page.locator(f'[data-truck="{truck}"]')


def trip_of(plan, trip):
    return next(each for each in plan["trips"] if each["id"] == trip)


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
