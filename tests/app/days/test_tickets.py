import random
from datetime import datetime, timedelta

import pytest

from app.days.batch import batch_of
from app.days.intake import Intake
from app.examples import example_data
from app.schemas.errors import InvalidInput
from app.schemas.events import STAGES, TIME_NAMES
from app.schemas.limits import Limits
from tests.app.days.live_days import LiveDay, event, hm, order, request, tick, ticket, with_order


def later(moment, minutes):
    return (datetime.fromisoformat(moment) + timedelta(seconds=round(60 * minutes))).isoformat()


def test_trips_run_as_planned_unless_told_otherwise():
    day = LiveDay()
    planned = day.decisions

    day.send(tick("08:10"))

    assert day.decisions == planned
    assert [trip.status for trip in day.loads("slab")[:3]] == ["pouring", "to_job", "planned"]
    assert (day["slab-1"].actual, day.alerts, day.searched) == ([], [], False)


def test_with_tickets_a_trip_has_begun_only_when_one_says_so():
    day = LiveDay(tracking="tickets").send(tick("07:45"))

    assert (day["slab-1"].status, hm(day["slab-1"].load_start)) == ("planned", "07:45")
    assert hm(day["slab-1"].overdue_since) == "07:35"
    (has_now, _) = day.alert("overdue").actions

    day.send(has_now.event)

    assert (day["slab-1"].status, day["slab-1"].actual) == ("loading", ["load_start"])
    assert "overdue" not in day.codes


def test_a_stage_that_is_overdue_ends_no_earlier_than_now():
    day = LiveDay(tracking="tickets").send(ticket("to_job", "07:40", "slab-1"), tick("08:12"))

    trip = day["slab-1"]
    assert (trip.status, trip.actual) == ("to_job", ["load_end"])
    assert list(map(hm, (trip.load_start, trip.arrive, trip.overdue_since))) == [
        *("07:35", "08:12", "08:00")
    ]


@pytest.mark.parametrize("tracking", ["planned", "tickets"])
@pytest.mark.parametrize("minutes", [-2, 0, 2])
def test_a_ticket_within_two_minutes_of_the_plan_moves_times_and_nothing_else(tracking, minutes):
    day = LiveDay(tracking=tracking)
    before, at = day.decisions, later(day["slab-1"].load_start, minutes)

    day.send(ticket("loading", at, "slab-1"))

    assert day["slab-1"].load_start == at
    assert {id: load[:3] for id, load in day.decisions.items()} == {
        id: load[:3] for id, load in before.items()
    }
    assert not day.searched


@pytest.mark.parametrize("tracking", ["planned", "tickets"])
def test_a_producer_s_morning_within_two_minutes_of_the_plan_changes_no_truck_and_alerts_nobody(
    tracking,
):
    draw = random.Random(1)
    day = LiveDay(example_data("day") | {"options": request()["options"]}, tracking=tracking)
    before, known, now = day.decisions, day.codes, day.plan.trips[0].load_start
    for _ in range(8):
        now, tickets = later(now, 13), []
        for trip in day.plan.trips:
            at = ""
            for stage, name in zip(STAGES, TIME_NAMES, strict=True):
                off = 0 if name in trip.actual else draw.randint(-100, 100) / 60
                at = max(at, later(getattr(trip, name), off))
                if at <= now and name not in trip.actual:
                    tickets.append(ticket(stage, at, trip.id))

        day.send(*tickets, tick(now))

        assert set(day.codes) - {"too_old"} == set(known)
    assert {id: load[:3] for id, load in day.decisions.items()} == {
        id: load[:3] for id, load in before.items()
    }
    assert sum(len(trip.actual) for trip in day.plan.trips) > 50


def test_a_load_that_is_a_little_late_keeps_its_turn_on_site():
    day = LiveDay(tracking="tickets")
    planned = day["slab-6"].pour_start

    day.send(tick("07:36"))

    assert [trip.id for trip in day.loads("slab")] == [f"slab-{n}" for n in range(1, 7)]
    assert (day["slab-6"].pour_start, day.searched) == (later(planned, 1), False)


@pytest.mark.parametrize("tracking", ["planned", "tickets"])
def test_a_ticket_that_names_a_truck_is_for_its_current_or_next_trip(tracking):
    day = LiveDay(tracking=tracking)
    truck = day["slab-1"].truck
    first, second = [trip for trip in day.plan.trips if trip.truck == truck][:2]

    day.send(
        ticket("loading", first.load_start, truck=truck),
        ticket("pouring", first.pour_start, truck=truck),
        ticket("loading", second.load_start, truck=truck),
    )

    assert (day[first.id].status, day[first.id].actual) == (
        "at_plant",
        ["load_start", "pour_start"],
    )
    assert (day[second.id].status, day[second.id].truck) == ("loading", truck)


def test_a_ticket_says_which_truck_really_took_a_load_and_how_much():
    day = LiveDay()
    other = next(f"T{n}" for n in (1, 2) if f"T{n}" != day["slab-1"].truck)

    day.send(ticket("loading", "07:35", "slab-1", truck=other, volume=5))

    assert (day["slab-1"].truck, day["slab-1"].volume) == (other, 5)
    assert sum(trip.volume for trip in day.loads("slab")) == 48


def test_a_load_that_the_plan_did_not_have_is_recorded_and_counts_towards_its_order():
    trucks = [*request()["trucks"], {"id": "hired", "capacity": 8, "cost": 9000}]
    day = LiveDay(request(trucks=trucks))

    day.send(ticket("loading", "12:38", truck="hired", order="wall", plant="north", volume=8))
    name = day.loads("wall")[0].id
    day.send(ticket("on_job", "12:59", truck="hired"))

    assert (day[name].truck, day[name].actual) == ("hired", ["load_start", "arrive"])
    assert [trip.volume for trip in day.loads("wall")] == [8, 8]


def test_a_ticket_that_fits_no_trip_is_kept_and_raises_an_alert():
    trucks = [*request()["trucks"], {"id": "hired", "capacity": 8, "cost": 9000}]
    day = LiveDay(request(trucks=trucks)).send(ticket("pouring", "07:00", truck="hired"))

    day.send(day.alert("unmatched_ticket").actions[0].event)

    assert day.alerts == []


@pytest.mark.parametrize("tracking", ["planned", "tickets"])
@pytest.mark.parametrize(
    "sent",
    [
        ticket("loading", "07:20", "slab-1", truck="T4", volume=5),
        ticket("loading", "07:20", truck="T4", order="wall", plant="north", volume=8),
    ],
)
def test_a_ticket_that_is_undone_leaves_no_trace(tracking, sent):
    day = LiveDay(
        request(trucks=[*request()["trucks"][:3], {"id": "T4", "capacity": 8, "cost": 900}]),
        tracking=tracking,
    )

    day.send(tick("07:30"), sent).send(event("undo", event=2))

    assert {(trip.status, trip.volume, trip.truck == "T4") for trip in day.plan.trips} == {
        ("planned", 8, False)
    }
    assert (len(day.plan.trips), day.alerts) == (8, [])


def test_a_ticket_that_contradicts_an_earlier_one_moves_no_fact_and_raises_an_alert():
    day = LiveDay().send(ticket("on_job", "08:10", "slab-1"), ticket("pouring", "08:01", "slab-1"))

    assert (day["slab-1"].actual, hm(day["slab-1"].pour_start)) == (["pour_start"], "08:01")
    assert day.alert("unmatched_ticket").actions[0].event == {"type": "undo", "event": 1}


def test_a_day_takes_no_more_events_than_its_limit():
    day, limits = LiveDay().send(tick("07:00")), Limits(day_events=2)
    batch = batch_of({"events": [tick("07:01"), tick("07:02")]}, limits)

    assert len(Intake(day.head, limits).settle(batch[:1]).events) == 1
    with pytest.raises(InvalidInput, match="events: The limit is 2 events a day"):
        Intake(day.head, limits).settle(batch)


def test_what_has_happened_is_never_refused_for_breaking_a_rule():
    day = LiveDay(with_order("wall", max_age_minutes=60))

    day.send(ticket("loading", "12:40", "wall-1", volume=9), ticket("pouring", "13:50", "wall-1"))

    assert {"too_old", "over_capacity"} <= set(day.codes)
    assert any(warning.startswith("Trip wall-1") for warning in day.plan.warnings)


@pytest.mark.parametrize("tracking", ["planned", "tickets"])
@pytest.mark.parametrize("by", ["trip", "truck"])
@pytest.mark.parametrize("seed", range(2))
def test_the_facts_do_not_depend_on_the_order_of_arrival(tracking, by, seed):
    draw, day = random.Random(seed), LiveDay(tracking=tracking)
    tickets, facts = [], {}
    for trip in day.plan.trips:
        times = [later(getattr(trip, name), 3) for name in TIME_NAMES]
        facts[trip.id] = [trip.truck, *times]
        named = {"trip": trip.id, "truck": trip.truck} if by == "trip" else {"truck": trip.truck}
        tickets += [ticket(stage, at, **named) for stage, at in zip(STAGES, times, strict=True)]
    draw.shuffle(tickets)
    if by == "truck":  # What it means depends on the plan that held at its time.
        day.send(tick("15:00"))

    for first in range(0, len(tickets), 8):
        day.send(*tickets[first : first + 8])

    found = {t.id: [t.truck, *(getattr(t, name) for name in TIME_NAMES)] for t in day.plan.trips}
    assert found == facts


def test_changes_to_an_order_count_in_the_order_of_their_times():
    day = LiveDay().send(order("wall", "09:00", volume=24)).send(order("wall", "08:00", volume=8))

    assert day.outcome("wall").delivered == 24


def test_a_cancellation_that_comes_late_stops_the_trips_taken_to_have_begun_since():
    day = LiveDay().send(tick("08:30"))

    day.send(order("slab", "07:50", status="cancelled"))

    assert [trip.id for trip in day.loads("slab")] == ["slab-1"]


def poured(day, minutes):
    """Tickets for the slab's first loads, whose pours take so long."""
    for number, length in enumerate(minutes, start=1):
        trip = day[f"slab-{number}"]
        ends = later(trip.pour_start, length)
        day.send(ticket("pouring", trip.pour_start, trip.id), ticket("washing", ends, trip.id))


def pour_minutes(trip):
    return (
        datetime.fromisoformat(trip.pour_end) - datetime.fromisoformat(trip.pour_start)
    ).seconds / 60


@pytest.mark.parametrize(
    ("seen", "expected"), [((30, 30), 30), ((12, 12, 12), 12), ((40,), 20), ((20, 45, 21), 20)]
)
def test_a_steady_pace_is_learned_and_one_odd_load_is_not(seen, expected):
    day = LiveDay()

    poured(day, seen)

    assert pour_minutes(day["slab-6"]) == expected
    assert ("pace" in day.codes) == (expected != 20)
    assert pour_minutes(day["wall-1"]) == 15


def test_slow_drives_are_learned():
    day = LiveDay()
    for name in ("slab-1", "slab-2"):
        left = day[name].load_end
        day.send(ticket("to_job", left, name), ticket("on_job", later(left, 30), name))

    assert day["slab-6"].arrive == later(day["slab-6"].load_end, 30)
    assert "drives to it take 50% longer" in day.alert("pace").message


def test_a_lost_load_is_sent_again_under_another_id():
    day = LiveDay().send(event("load_lost", "08:02", trip="slab-2", reason="Slump too high"))

    assert day["slab-2"].status == "lost"
    assert sum(trip.volume for trip in day.loads("slab")) == 48
    assert "Slump too high" in day.alert("load_lost").message
    assert day.send(tick("16:00"))["slab-2"].status == "lost"
    assert day.outcome("slab").status == "served"


def test_a_night_s_tickets_fall_after_midnight():
    day = LiveDay(request(orders=[request()["orders"][0] | {"start": "23:30"}]))

    day.send(ticket("pouring", "00:11", "slab-3"))

    assert day["slab-3"].pour_start == "2026-03-03T00:11:00+01:00"
