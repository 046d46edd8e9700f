"""Live days over HTTP. What their events mean is tested in `tests/app/days`."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import psycopg
import pytest

from tests.app.days.live_days import event, hm, order, request, tick, ticket
from tests.jobs import assert_problem, cancel, mid_solve
from tests.service import eventually, solved

PATH = order("path", volume=8, start="11:00", travel_minutes=10)


class Day:
    def __init__(self, client, **fields):
        body = {"clock": "events"} | (
            fields if fields.keys() & {"job", "fleet"} else {"problem": request()} | fields
        )
        answer = client.post("/v1/days", json=body)
        assert answer.status_code == 201, answer.text
        self.client, self.opened, self.url = client, answer.json(), answer.headers["location"]

    def get(self, part="", **params):
        answer = self.client.get(self.url + part, params=params)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def post(self, *events, **headers):
        return self.client.post(f"{self.url}/events", json={"events": events}, headers=headers)

    def planned(self, *events):
        if events:
            answer = self.post(*events)
            assert answer.status_code == 202, answer.text
        day = self.get(wait=60)
        assert day["plan_version"] and day["planned_version"] == day["version"], day
        return day

    def trips(self):
        return {trip["id"]: trip for trip in self.get("/plan")["trips"]}


@pytest.fixture
def open_day(client):
    days = []
    yield lambda **fields: days.append(Day(client, **fields)) or days[-1]
    for day in days:
        client.delete(day.url)


@pytest.fixture
def day(open_day):
    return open_day()


def test_a_day_is_planned_by_jobs_and_its_plan_passes_the_check(client, day):
    assert (day.opened["version"], day.opened["now"], day.opened["date"]) == (0, None, "2026-03-02")

    # It may be sent before there is a plan, for which it then waits.
    shown = day.planned(
        ticket("loading", "07:40", "slab-1"), event("load_lost", "07:50", trip="slab-1")
    )

    plan = day.get("/plan")
    assert (shown["version"], shown["now"]) == (2, "2026-03-02T07:50:00+01:00")
    assert (shown["summary"], plan["trips"][0]["status"]) == (plan["summary"], "lost")
    checked = client.post(
        "/v1/checks", json={"problem": day.get("/problem"), "trips": plan["trips"]}
    )
    assert (checked.json()["valid"], checked.json()["cost"]) == (True, plan["cost"])
    job = client.get(f"/v1/jobs/{shown['job']}").json()
    assert (job["status"], job["day"], job["cost"]) == ("succeeded", shown["id"], plan["cost"])
    assert client.get(f"/v1/jobs/{job['id']}/problem").json() == day.get("/problem")
    assert job in client.get("/v1/jobs", params={"day": shown["id"]}).json()["items"]
    assert job not in client.get("/v1/jobs").json()["items"]


def test_sheets_risk_quotes_and_previews_are_of_the_current_state(client, day):
    day.planned(PATH, event("load_lost", "08:00", trip="slab-2"))

    rows = list(csv.reader(client.get(f"{day.url}/plan.csv").text.splitlines()))
    assert len(rows) - 1 == len(day.trips()) - 1 == 9
    assert client.get(f"{day.url}/plan.xlsx").content.startswith(b"PK")
    assert [order["id"] for order in day.get("/risk")["orders"]] == ["slab", "wall", "path"]
    move = client.post(f"{day.url}/previews", json={"trip": "wall-1", "load_start": "10:00"})
    assert [broken["code"] for broken in move.json()["violations"]] == ["too_old"]
    asked = {"order": {"volume": 8, "start": "07:00", "travel_minutes": 10}}
    offer = client.post(f"{day.url}/quotes", json=asked).json()["offers"][0]
    assert hm(offer["trips"][0]["load_start"]) >= "08:00"

    day.planned(event("change", orders=[offer["order"]], locked_trips=offer["trips"]))

    assert day.trips()[offer["trips"][0]["id"]]["pour_start"] == offer["start"]


def test_a_day_goes_on_from_a_job_s_own_plan(client, open_day):
    job = solved(client, request())

    day = open_day(job=job["id"], name="Monday")

    assert (day.opened["job"], day.opened["cost"], day.opened["name"]) == (
        job["id"],
        job["cost"],
        "Monday",
    )
    planned = client.get(f"/v1/jobs/{job['id']}/plan").json()["trips"]
    assert [
        trip.items() >= old.items() for trip, old in zip(day.trips().values(), planned, strict=True)
    ] == [True] * 8


def test_tomorrow_starts_from_a_fleet_and_has_none_of_today_s_breakdowns(client, open_day):
    name, stated = uuid4().hex, request()
    fleet = {field: stated[field] for field in ("timezone", "plants", "trucks", "options")}
    client.put(f"/v1/fleets/{name}", json=fleet).raise_for_status()
    today = open_day(fleet=name, date="2026-03-02", problem={"orders": stated["orders"]})
    today.planned(event("truck_down", "07:00", truck="T1"))

    tomorrow = open_day(fleet=name, date="2026-03-03")

    assert tomorrow.planned(PATH)["summary"]["served_volume"] == 8
    assert today.get("/problem")["trucks"][0]["out_of_service"]
    assert tomorrow.get("/problem")["trucks"] == stated["trucks"]
    listed = client.get("/v1/days", params={"date": "2026-03-03"}).json()
    assert [item["id"] for item in listed["items"]] == [tomorrow.opened["id"]]
    client.delete(f"/v1/fleets/{name}")


@pytest.mark.parametrize(
    ("body", "path"),
    [
        ({}, "problem"),
        ({"problem": request(trucks=[{"id": "T1"}])}, "problem.trucks[0].capacity"),
        ({"problem": request(), "clock": "sundial"}, "clock"),
        ({"problem": request(), "job": str(uuid4())}, "job"),
        ({"fleet": "no such"}, "fleet"),
    ],
)
def test_a_day_that_cannot_be_opened_is_refused_by_its_path(client, body, path):
    answer = client.post("/v1/days", json=body)

    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (422, path)


def test_an_idempotency_key_opens_one_day(client):
    key, body = {"Idempotency-Key": uuid4().hex}, {"problem": request(), "clock": "events"}

    first, again = (client.post("/v1/days", json=body, headers=key) for _ in range(2))

    assert (again.status_code, again.json()["id"]) == (201, first.json()["id"])
    assert_problem(client.post("/v1/days", json=body | {"name": "x"}, headers=key), 409)
    client.delete(first.headers["location"])


@pytest.mark.parametrize("sent", [tick("07:00"), PATH])
def test_a_repeated_id_is_passed_over_if_the_event_is_the_same(day, sent):
    sent = sent | {"id": "erp-1"}

    assert day.post(sent, sent).json()["version"] == 1
    assert day.post(sent, **{"If-Match": "0"}).json()["version"] == 1
    assert day.post(dict(reversed(sent.items())), tick("07:01")).json()["version"] == 2
    assert_problem(day.post(tick("07:02"), sent | {"at": "06:00"}), 409)
    assert day.get()["version"] == 2


@pytest.mark.parametrize("sent", [tick("07:00"), PATH])
def test_if_match_refuses_a_day_that_has_moved_on(client, day, sent):
    tag = client.get(day.url).headers["etag"]

    assert day.post(sent, **{"If-Match": tag}).status_code == 202
    assert_problem(day.post(sent, **{"If-Match": tag}), 412)
    assert day.post(sent, **{"If-Match": "1"}).json()["version"] == 2


@pytest.mark.parametrize(
    ("events", "path"),
    [
        ([tick("07:00"), ticket("loading", "07:00", truck="T9")], "events[1].truck"),
        ([PATH, order("slab", plants=["south"])], "events[1].order.plants[0]"),
        ([], "events"),
        ([tick("07:00")] * 1001, "events"),
    ],
)
def test_a_call_with_a_malformed_event_stores_nothing(day, events, path):
    answer = day.post(*events)

    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (422, path)
    assert (day.get()["version"], day.get("/events")["items"]) == (0, [])


def test_the_log_is_paged_and_keeps_what_is_undone(day):
    day.post(tick("07:00"), tick("19:00") | {"id": "typo"}, event("undo", event=2), PATH)

    first = day.get("/events", limit=3)
    rest = day.get("/events", cursor=first["next_cursor"])

    log = first["items"] + rest["items"]
    assert [(e["version"], e["undone"]) for e in log] == [
        (1, False),
        (2, True),
        (3, False),
        (4, False),
    ]
    assert (log[1]["id"], log[3]["order"], rest["next_cursor"]) == ("typo", PATH["order"], None)
    assert hm(log[3]["at"]) == hm(day.get()["now"]) == "07:00"
    assert day.get("/events", newest_first=True)["items"] == log[::-1]


def test_events_that_come_together_share_one_job(client, day):
    day.planned()
    orders = [order(f"o{n}", volume=4, start=f"1{n}:00", travel_minutes=5) for n in range(6)]

    with mid_solve(client), ThreadPoolExecutor(6) as senders:
        assert {answer.status_code for answer in senders.map(day.post, orders)} == {202}
        assert day.get()["planned_version"] == 0

    assert day.planned()["plan_version"] == 2
    assert len(day.get("/plan")["orders"]) == 8


def test_a_day_whose_job_is_cancelled_is_planned_all_the_same(client, day):
    day.planned()

    with mid_solve(client):
        day.post(PATH)
        jobs = client.get("/v1/jobs", params={"day": day.opened["id"], "status": "queued"})
        cancel(client, jobs.json()["items"][0])

    assert day.planned()["summary"]["orders_served"] == 3


def test_a_re_plan_that_fails_is_an_alert_until_one_succeeds(service, day):
    id = day.planned()["id"]
    with psycopg.connect(service.database_url, autocommit=True) as database:
        (memory,) = database.execute("SELECT memory FROM day_plans WHERE day = %s", [id]).fetchone()
        database.execute("UPDATE day_plans SET memory = '[]' WHERE day = %s", [id])
        day.post(tick("07:00"))

        assert [a["code"] for a in eventually(lambda: day.get()["alerts"])] == ["planning_failed"]
        database.execute("UPDATE day_plans SET memory = %s WHERE day = %s", [memory, id])

    assert day.planned(tick("07:01"))["alerts"] == []


def messages(answer):
    fields = {}
    for line in answer.iter_lines():
        if line and not line.startswith(":"):
            fields |= [line.split(": ", 1)]
        elif not line and fields:
            yield fields | {"data": json.loads(fields["data"])}
            fields = {}


def test_the_stream_tells_each_change_resumes_and_ends_with_the_day(client, service, day):
    day.planned()
    with client.stream("GET", f"{day.url}/stream") as answer:
        stream = messages(answer)
        assert next(stream)["data"]["version"] == 0
        day.post(tick("08:00"))
        last = next(message for message in stream if message["data"]["planned_version"] == 1)

    with client.stream("GET", f"{day.url}/stream", headers={"Last-Event-ID": last["id"]}) as answer:
        stream = messages(answer)
        day.post(tick("08:01"))
        assert next(stream)["data"]["version"] == 2
        assert client.delete(day.url).status_code == 204
        assert [message["event"] for message in stream][-1] == "deleted"

    assert_problem(client.get(f"{day.url}/plan"), 404)
    assert_problem(day.post(tick("08:02")), 404)
    assert client.get("/v1/jobs", params={"day": day.opened["id"]}).json()["items"] == []


def test_on_the_wall_clock_a_will_call_is_held_with_no_event(open_day):
    now = datetime.now(UTC).replace(microsecond=0)
    starts = [(now + timedelta(minutes=minutes)).isoformat() for minutes in (60, 200)]
    orders = [
        o | {"start": s, "status": "will_call"}
        for o, s in zip(request()["orders"], starts, strict=True)
    ]

    day = open_day(clock="wall", problem=request(orders=orders, date=None))

    (alert,) = day.planned()["alerts"]
    assert (alert["code"], alert["order"], day.get()["version"]) == ("will_call_held", "slab", 0)
    assert datetime.fromisoformat(day.get()["now"]) >= now
    ahead = day.post(ticket("loading", starts[0], truck="T1")).json()["errors"][0]
    assert (ahead["path"], ahead["message"][:25]) == ("events[0].at", "This has not happened yet")


def test_on_the_wall_clock_a_trip_begins_when_its_time_comes(service, open_day):
    loads = datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=3)
    slab = request()["orders"][0] | {"start": (loads + timedelta(minutes=25)).isoformat()}
    day = open_day(clock="wall", problem=request(orders=[slab], date=None))
    id = day.planned()["id"]

    # It would otherwise be half a minute before the clock is looked at again.
    with psycopg.connect(service.database_url, autocommit=True) as database:
        soon = "UPDATE days SET due_at = least(due_at, now()) WHERE id = %s"
        eventually(
            lambda: database.execute(soon, [id]) and day.trips()["slab-1"]["status"] == "loading",
            pause=0.2,
        )


def test_a_day_long_past_on_the_wall_clock_still_takes_its_tickets(open_day):
    day = open_day(clock="wall", problem=request(date="2020-03-02"))

    day.planned(ticket("pouring", "08:01", "slab-1"))

    assert {trip["status"] for trip in day.trips().values()} == {"at_plant"}
    assert day.trips()["slab-1"]["pour_start"] == "2020-03-02T08:01:00+01:00"
