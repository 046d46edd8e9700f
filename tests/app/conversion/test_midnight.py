"""Which clock times are taken on the day after `date`, which here is 2026-03-02."""

import pytest

from app.checking import check_trips
from app.schemas.errors import path_of
from app.schemas.request import GivenTrip
from tests.app.cases import played
from tests.app.small_requests import day_of, fleet, order, pump, refusals, request, trip

EVENING = order(start="21:00")
NIGHT = [EVENING, order("B", start="2026-03-03T01:00")]


def down(start, end):
    return [{"start": start, "end": end}]


def moved(document):
    day = day_of(document)
    paths = {path_of(rollover.steps) for rollover in day.after_midnight if rollover.days}
    assert bool(paths) == any("to be after midnight" in warning for warning in day.warnings)
    return paths


AFTER_MIDNIGHT = {
    "a night shift's break": (
        request(*NIGHT, trucks=fleet(1, available_from="20:00", downtime=down("01:00", "01:30"))),
        {"trucks[0].downtime[0].start", "trucks[0].downtime[0].end"},
    ),
    "a break across midnight": (
        request(*NIGHT, trucks=fleet(1, available_from="20:00", downtime=down("23:45", "00:15"))),
        {"trucks[0].downtime[0].end"},
    ),
    "the end of a night shift": (
        request(*NIGHT, trucks=fleet(1, available_from="20:00", available_until="04:00")),
        {"trucks[0].available_until"},
    ),
    "a night plant's hours and outage": (
        request(
            *NIGHT,
            plants=[
                {"id": "P", "opens": "19:00", "closes": "05:00", "downtime": down("02:00", "02:30")}
            ],
        ),
        {"plants[0].closes", "plants[0].downtime[0].start", "plants[0].downtime[0].end"},
    ),
    "an outage of a plant with no hours": (
        request(*NIGHT, plants=[{"id": "P", "downtime": down("00:20", "01:00")}]),
        {"plants[0].downtime[0].start", "plants[0].downtime[0].end"},
    ),
    "an order that only the night shift can serve": (
        request(EVENING, order("B", start="01:00"), trucks=fleet(2, available_from="20:00")),
        {"orders[1].start"},
    ),
    "a deadline after midnight": (
        request(order(start="23:00", latest_start="00:15", finish_by="02:00")),
        {"orders[0].latest_start", "orders[0].finish_by"},
    ),
    "a locked trip across midnight": (
        request(order(start="2026-03-03T00:10"), locked_trips=[trip("23:45", "00:10", id="A-1")]),
        {"locked_trips[0].pour_start"},
    ),
    "a night pump's hours and downtime": (
        request(
            *NIGHT,
            pumps=[
                pump(
                    available_from="20:00", available_until="04:00", downtime=down("02:00", "02:30")
                )
            ],
        ),
        {"pumps[0].available_until", "pumps[0].downtime[0].start", "pumps[0].downtime[0].end"},
    ),
    "a pump that is bound for a pour after midnight": (
        request(*NIGHT, pumps=[pump(heading={"order": "B", "arrives": "00:15"})]),
        {"pumps[0].heading.arrives"},
    ),
    "the deadline of an order that takes its start from another": (
        request(
            order("C", after="B", start=None, finish_by="01:30"),
            order("B", after="A", start=None),
            order(start="23:00"),
        ),
        {"orders[0].finish_by"},
    ),
    "the start of an order that follows another": (
        request(order("B", after="A", start="00:10", finish_by="01:30"), order(start="23:30")),
        {"orders[0].start", "orders[0].finish_by"},
    ),
}

AS_WRITTEN = {
    "a follower of a pour that is put off": request(order(start="21:00"), order("B", after="A")),
    "an early pour": request(order(start="04:00"), order("B", start="14:00")),
    "a repair before the shift": request(
        trucks=fleet(1, available_from="07:00", downtime=down("05:00", "06:30"))
    ),
    "maintenance before dawn": request(plants=[{"id": "P", "downtime": down("02:00", "04:00")}]),
    "an order before the shifts": request(
        order(start="05:00"), trucks=fleet(1, available_from="07:00")
    ),
    "a time with its date": request(
        *NIGHT,
        trucks=fleet(
            1, available_from="20:00", downtime=down("2026-03-02T01:00", "2026-03-02T01:30")
        ),
    ),
}


@pytest.mark.parametrize("name", AFTER_MIDNIGHT)
def test_a_time_that_plainly_belongs_after_midnight_is_taken_so(name):
    document, paths = AFTER_MIDNIGHT[name]
    assert moved(document) == paths


@pytest.mark.parametrize("name", AS_WRITTEN)
def test_a_time_that_makes_sense_on_its_date_stays_there(name):
    assert moved(AS_WRITTEN[name]) == set()


def test_a_window_that_is_simply_backwards_is_still_refused():
    assert list(refusals(request(order(finish_by="07:00")))) == ["orders[0].finish_by"]


def test_the_next_day_keeps_its_clock_time_when_the_clocks_change():
    trucks = fleet(1, available_from="20:00", downtime=down("04:00", "04:30"))
    plan = played(request(order(start="23:00"), date="2026-03-28", trucks=trucks)).plan
    assert plan.after_midnight["trucks[0].downtime[0].start"] == "2026-03-29T04:00:00+02:00"


@pytest.mark.parametrize("now", ["2026-03-03T00:15", "00:15"])
def test_an_order_phoned_in_after_midnight_is_tonights(now):
    plan = played(request(*NIGHT), {"now": now, "orders": [order("C", start="03:00")]}).plan
    (load,) = (trip for trip in plan.trips if trip.order == "C")
    assert load.pour_start == "2026-03-03T03:00:00+01:00"
    assert any("order C" in warning and "after midnight" in warning for warning in plan.warnings)


def test_an_outage_keeps_its_night_through_later_replans():
    outage = {
        "now": "2026-03-03T00:15",
        "plants": [{"id": "P", "downtime": down("00:20", "01:00")}],
    }
    planned = played(request(*NIGHT), outage, {"now": "2026-03-03T00:16"})
    (window,) = planned.day.problem.plants[0].downtime
    assert planned.day.clock.iso(window.start) == "2026-03-03T00:20:00+01:00"


def test_a_replan_at_dawn_does_not_move_a_day_that_has_not_begun():
    plan = played(request(), {"now": "05:00", "orders": [order("B", start="06:00")]}).plan
    assert {trip.pour_start[:10] for trip in plan.trips} == {"2026-03-02"}
    assert plan.warnings == []


def test_a_checked_trip_follows_its_order_past_midnight():
    day = day_of(request(order(start="23:50")))
    answer = check_trips(day, [GivenTrip(**trip("23:45", "00:10"))])
    assert answer.valid
    assert "pour_start 00:10" in answer.request_warnings[0]
