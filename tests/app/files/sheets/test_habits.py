"""Whatever an office's habits, its day comes back or the import asks."""

import json
from random import Random

import pytest

from app.schemas.imports import Imported
from tests.app.files.habits import BASE, DAY, Office
from tests.app.files.sample_files import imported, planned, upload
from tests.app.small_requests import shared_files

SEEDS = 200
EXPECTED = [
    pytest.param(listing.with_name(name), expected, id=name)
    for listing in shared_files("sheets/expect.json")
    for name, expected in json.loads(listing.read_text()).items()
]


def day_in(answer):
    drives = {entry["to"]: entry["minutes"] for entry in answer.problem.get("travel", ())}
    found = {}
    for order in answer.problem["orders"]:
        if (name := order["id"]) in planned(answer):
            travel, has_plus = order.get("travel_minutes") or drives[name], "plus_volume" in order
            found[name] = (order["customer"], order["volume"], order["start"], travel, has_plus)
    return found


def check(seed):
    """Whether it was read with no question."""
    office = Office(Random(seed))
    content, told = office.file(), (seed, office.format, office.clock, office.habits)
    choices = {"base": BASE, "date": DAY if "headings" in office.habits else None}
    answer = upload(content, **choices)
    if is_read := isinstance(answer, Imported):
        assert answer.problem["date"] == BASE["date"], told
    else:
        assert "no pm" in office.clock, (told, answer.errors)
        assert all(error.column and " could be " in error.message for error in answer.errors), told
        clock = {answer.errors[0].header: "start (12h)"}
        answer = imported(content, columns=clock, **choices)
    assert day_in(answer) == office.meant(), told
    assert answer.reading.total_agrees is (True if "total" in office.habits else None), told
    return is_read


def test_a_known_day_comes_back_or_a_question_that_can_be_answered():
    assert sum(map(check, range(SEEDS))) > 0.75 * SEEDS


@pytest.mark.parametrize(("file", "expected"), EXPECTED)
def test_a_shared_sheet_gives_what_is_expected_with_no_question(file, expected):
    base = json.loads(file.with_name("base.json").read_text())
    answer = imported(file.read_bytes(), base=base, name=file.name)
    problem = answer.problem

    def dated(orders, day):
        return [(volume, start if "T" in start else f"{day}T{start}") for volume, start in orders]

    found, wanted = planned(answer), expected["orders"]
    if isinstance(wanted, dict):
        assert [*found] == [*wanted]
        wanted = wanted.values()
    assert dated(found.values(), problem["date"]) == dated(wanted, base["date"])
    orders = {order["id"]: order for order in problem["orders"]}
    for order, fields in expected.get("fields", {}).items():
        for field, value in fields.items():
            assert field in orders[order] if value == "any" else orders[order].get(field) == value
    assert all(word in "".join(answer.warnings) for word in expected.get("warns", ()))
    assert len(problem.get("travel", ())) >= expected.get("travel", 0)
    working = [truck["id"] for truck in problem["trucks"] if not truck.get("out_of_service")]
    assert working == expected.get("working_trucks", working)
