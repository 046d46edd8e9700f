"""The figures are worked out by hand from the tickets."""

from uuid import uuid4

import pytest

from app.days.replay import Replay
from app.days.report import report
from app.schemas.events import STAGES
from tests.app.small_requests import day_of, fleet, order, plan_of, request, trip

SLAB = request(
    order(volume=24, max_gap_minutes=20, customer="Maes"),
    order("B", start="14:00", status="hold"),
    trucks=fleet(4),
    work_rules={"guarantee_minutes": 90, "overtime_after_minutes": 120},
)
TRIPS = trip(), trip("07:55", "08:20", truck="T2"), trip("08:15", "08:40", truck="T3")


def tickets(times, first=0, **named):
    stages = zip(STAGES[first:], times.split(), strict=False)
    return [{"type": "ticket", "status": s, "at": at, **named} for s, at in stages if at != "-"]


UNTIL_0940 = [
    *tickets("07:35 07:40 08:12 08:15 08:35 08:35 08:55", trip="A-1"),
    *tickets("07:55 08:00 08:20", trip="A-2"),
    {"type": "load_lost", "trip": "A-2", "at": "08:25"},
    *tickets("08:15 - 08:40 08:40 09:00 - 09:20", trip="A-3"),
    *tickets("09:00", truck="T1", order="A", plant="P", volume=8),
    *tickets("09:05 09:25 09:30", first=1, truck="T1"),
    {"type": "tick", "at": "09:40"},
]
THE_REST = tickets("10:35 10:35 10:55", first=4, truck="T1")


def report_after(events, tracking="tickets", document=SLAB):
    replay = Replay(document, plan_of(document, *TRIPS).model_dump_json(), tracking=tracking)
    first = replay.plan
    if events:
        replay.post(events)
    return report(day_of(replay.problem), replay.plan, first).model_dump()


def at(time):
    return f"2026-03-02T{time}:00+01:00"


def columns(part, *names):
    return {name: [part[c][name] for c in ("planned", "actual", "forecast")] for name in names}


@pytest.fixture(scope="module")
def midway():
    return report_after(UNTIL_0940)


def test_the_day_as_a_whole_while_its_last_load_is_poured(midway):
    summary = midway["summary"]
    assert (midway["now"], midway["version"]) == (at("09:40"), len(UNTIL_0940))
    assert columns(summary, *summary["planned"]) == {
        "loads": [3, 2, 3],
        "volume": [24, 16, 24],
        "lost_loads": [0, 1, 1],
        "lost_volume": [0, 8, 8],
        "over_age_loads": [0, 0, 0],
        "cold_joints": [0, 1, 1],
        "site_wait_minutes": [0, 15 + 5 + 30, 50],
        "truck_wait_minutes": [0, 3 + 0 + 5, 8],
        "orders_begun": [1, 1, 1],
        "orders_on_time": [1, 1, 1],
        "trucks_used": [3, 3, 3],
        "truck_minutes": [3 * 65, 125 + 50 + 65, 155 + 50 + 65],
        "paid_minutes": [3 * 90, 125 + 90 + 90, 155 + 90 + 90],
        "overtime_minutes": [0, 5, 35],
        "volume_per_truck_hour": [7.384615, 4, 5.333333],
    }
    assert summary["ticketed_share"] == round((7 + 5 + 4) / (7 + 7 + 4), 6)


def test_each_order_has_its_first_pour_and_one_with_no_load_has_none(midway):
    slab, held = midway["orders"]
    assert (slab["id"], slab["customer"]) == ("A", "Maes")
    assert columns(slab, "first_pour", "late_minutes", "cold_joints") == {
        "first_pour": [at("08:00"), at("08:15"), at("08:15")],
        "late_minutes": [0, 15, 15],
        "cold_joints": [0, 1, 1],
    }
    assert columns(held, "first_pour", "loads") == {"first_pour": [None] * 3, "loads": [0] * 3}
    assert held["ticketed_share"] is None


def test_a_shift_has_no_finish_until_it_is_over_and_a_lost_load_is_paid_for(midway):
    working, unlucky, _ = midway["trucks"]
    assert columns(working, "finish", "loads") == {
        "finish": [at("08:40"), None, at("10:10")],
        "loads": [1, 1, 2],
    }
    assert columns(unlucky, "call_in", "finish", "loads", "lost_volume", "paid_minutes") == {
        "call_in": [at("07:55")] * 3,
        "finish": [at("09:00"), at("08:45"), at("08:45")],
        "loads": [1, 0, 0],
        "lost_volume": [0, 8, 8],
        "paid_minutes": [90] * 3,
    }


def test_once_the_day_is_over_what_happened_is_all_that_is_expected():
    summary = report_after(UNTIL_0940 + THE_REST)["summary"]
    assert summary["actual"] == summary["forecast"]
    figures = ("volume", "over_age_loads", "paid_minutes", "overtime_minutes")
    assert [summary["actual"][name] for name in figures] == [24, 1, 200 + 90 + 90, 80]


def test_before_the_day_nothing_has_happened_and_the_plan_is_the_forecast():
    summary = report_after([])["summary"]
    assert summary["forecast"] == summary["planned"]
    assert not any(summary["actual"].values())
    assert summary["ticketed_share"] is None


def test_with_no_tickets_trips_count_as_planned_and_the_report_says_so():
    summary = report_after([{"type": "tick", "at": "08:30"}], tracking="planned")["summary"]
    assert columns(summary, "loads", "truck_minutes") == {
        "loads": [3, 1, 3],
        "truck_minutes": [195, 55 + 35 + 15, 195],
    }
    assert summary["ticketed_share"] == 0


def test_a_first_pour_that_is_over_a_quarter_of_an_hour_late_is_not_on_time():
    summary = report_after(tickets("07:35 07:40 08:16 08:16", trip="A-1"))["summary"]
    assert columns(summary, "orders_on_time") == {"orders_on_time": [1, 0, 0]}


def test_the_wait_between_two_orders_of_one_pour_is_the_second_ones():
    second = order("B", start=None, after="A")
    document = request(order(volume=16, max_gap_minutes=10), second, trucks=fleet(3))
    plan = plan_of(document, *TRIPS[:2], TRIPS[2] | {"order": "B"})
    replay = Replay(document, plan.model_dump_json(), tracking="planned")
    first = replay.plan
    replay.post(tickets("08:15 08:20 08:55 08:55", trip="B-1"))
    found = report(day_of(replay.problem), replay.plan, first).orders
    waits = [(each.actual.site_wait_minutes, each.actual.cold_joints) for each in found]
    assert waits == [(0, 0), (15, 1)]


def test_the_route_reports_on_the_current_plan(client):
    problem = request(trucks=fleet(1), options={"max_iterations": 1})
    new = {"problem": problem, "clock": "events", "tracking": "tickets"}
    path = f"/v1/days/{client.post('/v1/days', json=new).json()['id']}"
    client.get(path, params={"wait": 60})
    client.post(f"{path}/events", json={"events": tickets("07:45 - - 08:12 08:30", trip="A-1")})
    client.get(path, params={"wait": 60})
    answer = client.get(f"{path}/report").json()
    assert (answer["version"], answer["summary"]["ticketed_share"]) == (3, 0.6)
    assert columns(answer["orders"][0], "late_minutes", "volume") == {
        "late_minutes": [0, 12, 12],
        "volume": [8, 8, 8],
    }
    assert client.get(f"/v1/days/{uuid4()}/report").status_code == 404
