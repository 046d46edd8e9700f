"""Saved fleets, and imports that build on them."""

import json
from datetime import date, timedelta
from urllib.parse import quote

import pytest

from app.days.fleets import on_fleet
from app.examples import example_data
from app.schemas.errors import InvalidInput
from tests.jobs import assert_problem
from tests.service import solved

TRUCK = {"id": "T1", "capacity": 8}
FLEET = {
    "timezone": "Europe/Brussels",
    "plants": [{"id": "P", "name": "North plant", "opens": "06:00"}],
    "trucks": [TRUCK],
    "work_rules": {"start_minutes": 10},
    "options": {"engine": "search", "max_iterations": 20, "threads": 1},
}
NIGHT = {
    "id": "N",
    "capacity": 8,
    "available_from": "22:00",
    "available_until": "06:00",
    "downtime": [{"start": "02:00", "end": "02:30"}],
}
SHEET = "Order,Qty,On Job,Travel,Plant\nA,8,08:00,20,north plant\n"
DATED_SHEET = "Order,Qty,Date,On Job,Travel\nA,8,2026-03-28,08:00,20\n"


@pytest.fixture
def save(client):
    names = set()

    def save(name="north", **fields):
        names.add(address := f"/v1/fleets/{quote(name)}")
        return client.put(address, json=FLEET | fields)

    yield save
    for address in names:
        client.delete(address)


def send(client, sheet, **fields):
    data = {"fleet": "north", **fields}
    return client.post("/v1/imports", files={"file": ("orders.csv", sheet.encode())}, data=data)


def errors(answer):
    return {error["path"]: error["message"] for error in assert_problem(answer, 422)["errors"]}


def test_a_fleet_is_saved_replaced_listed_and_deleted(client, save):
    name, day = "Gent & 'Zoë' 100%", example_data("day")
    address = f"/v1/fleets/{quote(name)}"
    assert (save(name).status_code, client.get(address).json()) == (201, FLEET)
    whole = {
        field: value for field, value in day.items() if field not in ("name", "date", "orders")
    }
    assert (save(name, **whole).status_code, client.get(address).json()) == (200, FLEET | whole)

    (entry,) = (item for item in client.get("/v1/fleets").json()["items"] if item["name"] == name)
    for kind in ("plants", "yards", "trucks", "pumps"):
        assert entry[kind] == len(day.get(kind, ()))
    assert client.delete(address).status_code == 204
    for method in ("GET", "DELETE"):
        assert_problem(client.request(method, address), 404)


@pytest.mark.parametrize(
    ("fields", "path", "cause"),
    [
        ({"date": "2026-03-02"}, "date", "belongs to one day"),
        ({"orders": [{"id": "A"}]}, "orders", "belongs to one day"),
        ({"plants": [{"id": "P", "opens": "2026-03-02T06:00"}]}, "plants[0].opens", "no dates"),
        ({"trucks": [TRUCK | {"start": "Q"}]}, "trucks[0].start", "no plant or yard Q"),
        ({"trucks": [TRUCK | {"capacity": 0}]}, "trucks[0].capacity", "0.001"),
        (
            {"trucks": [TRUCK | {"downtime": [{"start": "12:00", "end": "11:00"}]}]},
            "trucks[0].downtime[0].end",
            "end (11:00) is before start (12:00).",
        ),
        ({"trucks": [TRUCK] * 2001}, "trucks", "limit is 2,000"),
        ({"truck": []}, "truck", "Did you mean trucks?"),
        ({"name": " north"}, "name", "no space at either end"),
        ({"name": "a\0"}, "name", "no control characters"),
        ({"name": "a" * 101}, "name", "at most 100"),
    ],
)
def test_a_bad_fleet_is_refused_at_its_path_and_replaces_nothing(client, save, fields, path, cause):
    save()
    assert cause in errors(save(**fields))[path]
    assert client.get("/v1/fleets/north").json() == FLEET


def test_a_sheet_on_a_fleet_is_planned_and_with_no_date_is_for_today(client, save):
    save()
    answer = send(client, SHEET).json()
    problem = answer["problem"]
    assert problem.items() >= FLEET.items()
    assert abs(date.fromisoformat(problem["date"]) - date.today()) <= timedelta(days=1)
    assert answer["warnings"] == [f"Nothing gives a date, so it is today, {problem['date']}."]
    assert solved(client, problem)["summary"]["served_volume"] == 8


def test_the_base_lies_between_the_fleet_and_the_file(client, save):
    save()
    base = {"date": "2026-03-02", "trucks": [TRUCK | {"id": "hired"}], "orders": [{"id": "old"}]}
    answer = send(client, SHEET, base=json.dumps(base)).json()
    order = {"id": "A", "volume": 8, "start": "08:00", "travel_minutes": 20, "plants": ["P"]}
    assert answer.pop("reading")["orders"] == 1
    assert answer == {"problem": FLEET | base | {"orders": [order]}, "warnings": []}


def test_a_night_shift_ends_the_next_morning_even_if_the_day_has_no_night_work(client, save):
    assert save(trucks=[TRUCK, NIGHT]).json()["trucks"][1] == NIGHT
    night = send(client, DATED_SHEET).json()["problem"]["trucks"][1]
    assert (night["available_from"], night["available_until"]) == (
        "22:00",
        "2026-03-29T06:00:00+02:00",
    )


def test_an_import_names_an_unknown_fleet_and_a_unit_that_is_not_the_fleets(client, save):
    save()
    unknown = errors(send(client, SHEET, fleet="nort"))
    assert unknown == {"fleet": "There is no fleet nort. Did you mean north?"}
    in_yards = errors(send(client, DATED_SHEET, base='{"volume_unit": "yd3"}'))
    assert in_yards == {"volume_unit": "The fleet has its volumes in m3."}


def test_a_day_has_a_copy_of_its_fleet_and_tomorrow_has_none_of_its_breakdowns(client, save):
    def opened(date):
        order = {"id": "A", "volume": 8, "start": "08:00", "travel_minutes": 20}
        new = {"fleet": "north", "date": date, "clock": "events", "problem": {"orders": [order]}}
        return f"/v1/days/{client.post('/v1/days', json=new).raise_for_status().json()['id']}"

    def served(address):
        return client.get(address, params={"wait": 80}).json()["summary"]["served_volume"]

    save(trucks=[TRUCK, NIGHT | {"out_of_service": True}])
    today = opened("2026-03-02")
    down = {"type": "truck_down", "truck": "T1", "at": "06:00"}
    client.post(f"{today}/events", json={"events": [down]}).raise_for_status()
    tomorrow = opened("2026-03-03")
    client.delete("/v1/fleets/north")

    assert (served(today), served(tomorrow)) == (0, 8)
    assert "no fleet north" in errors(client.post("/v1/days", json={"fleet": "north"}))["fleet"]


def test_a_problem_on_a_fleet_takes_the_date_of_its_first_order_in_the_fleets_zone():
    orders = [{"start": "2026-03-04T08:00"}, {"start": "2026-03-02T23:30Z"}, {"start": 8}]
    assert on_fleet(json.dumps(FLEET), {"orders": orders})["date"] == "2026-03-03"


def test_a_problem_may_have_another_unit_only_with_plants_and_trucks_of_its_own():
    problem = {"date": "2026-03-02", "volume_unit": "yd3", "trucks": [TRUCK]}
    with pytest.raises(InvalidInput, match="volumes in m3"):
        on_fleet(json.dumps(FLEET), problem)
    problem["plants"] = [{"id": "Q"}]
    assert on_fleet(json.dumps(FLEET), problem) == FLEET | problem
