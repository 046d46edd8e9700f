"""Bodies that are built to be dear are refused by name. `benchmarks.load bodies` times them."""

import json

import pytest

from app.schemas.errors import MOST_ERRORS
from benchmarks.bad_bodies import FORM, bad_bodies, form, workbook
from tests.jobs import assert_problem, quick
from tests.service import solved

BREAK = {"start": "12:00", "end": "12:30"}
AS_FORM = dict([FORM.strip().split(": ")])


@pytest.fixture(scope="module")
def job(client):
    return solved(client, quick())["id"]


def errors(answer):
    return {error["path"]: error["message"] for error in assert_problem(answer, 422)["errors"]}


@pytest.mark.parametrize("bad", list(bad_bodies(2_000_000)), ids=lambda bad: bad.name)
def test_it_is_refused_with_a_hundred_errors_at_most(client, job, bad):
    headers = AS_FORM if bad.headers else {}
    answer = client.post(bad.route.format(job=job), content=bad.make(), headers=headers)
    assert 0 < len(assert_problem(answer, 422)["errors"]) <= MOST_ERRORS
    assert len(answer.content) < 2_000_000


def test_a_list_is_counted_before_its_items_are_looked_at(client, job):
    body = json.dumps({"delays": [{}] * 1_000_000})
    assert errors(client.post(f"/v1/jobs/{job}/replan", content=body)) == {
        "delays": "There are 1,000,000 entries, and the limit is 20,000."
    }


def test_the_first_hundred_errors_are_named_and_the_answer_says_that_it_stopped(client):
    travel = [{"from": "north", "to": "slab", "minutes": 5 if n < 250 else "5"} for n in range(999)]
    answer = client.post("/v1/jobs", json=quick(travel=travel))
    assert list(errors(answer)) == [f"travel[{n}].minutes" for n in range(250, 350)]
    assert "reading stopped" in answer.json()["detail"]


def test_short_lists_are_counted_together(client):
    day = quick(trucks=[{"id": n, "capacity": 8, "downtime": [BREAK] * 200} for n in range(251)])
    message = "These have 50,200 entries under downtime, and the limit is 50,000."
    assert errors(client.post("/v1/jobs", json=day)) == {"trucks": message}
    check = {"problem": day, "trips": []}
    assert errors(client.post("/v1/checks", json=check)) == {"problem.trucks": message}


def test_a_workbook_is_read_in_spite_of_a_million_formatted_rows(client):
    values = "".join(f'<c t="inlineStr"><is><t>{v}</t></is></c>' for v in ("A", 8, "08:00"))
    empty = "".join(f'<row r="{n}" s="0" customFormat="1"/>' for n in range(3, 1_000_000))
    base = quick(orders=[], travel=[])
    files = {"file": ("day.xlsx", workbook(f'<row r="2">{values}</row>{empty}'))}
    answer = client.post("/v1/imports", files=files, data={"base": json.dumps(base)})
    assert answer.json()["problem"]["orders"] == [{"id": "A", "volume": 8, "start": "08:00"}]


def test_a_workbook_that_is_slow_for_any_other_reason_is_stopped(client):
    body = form("day.xlsx", workbook("", styles="<xf/>" * 3_000_000))
    assert (
        "seconds to read" in errors(client.post("/v1/imports", content=body, headers=AS_FORM))[""]
    )
