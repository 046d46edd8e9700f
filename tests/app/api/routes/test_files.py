"""From a sheet to a downloaded plan, through the running service."""

import io
import json

import pytest
from openpyxl import load_workbook

from tests.app.files.sample_files import BASE
from tests.service import solved

SHEET = "Order No;Customer;Qty;On Job;Travel;Slump\n007;=Café;7,5;13h30;20;S3\n".encode("cp1252")
QUICK = {"options": {"engine": "search", "max_iterations": 20, "threads": 1}}


def send(client, content, **fields):
    return client.post("/v1/imports", files={"file": ("Monday.csv", content)}, data=fields)


def test_a_sheet_becomes_a_plan_that_downloads_and_passes_the_check(client):
    answer = send(client, SHEET, base=json.dumps(BASE | QUICK)).json()
    assert "(Slump)" in answer["warnings"][1]
    url = f"/v1/jobs/{solved(client, answer['problem'])['id']}"

    loads = client.get(f"{url}/plan.csv")
    assert loads.headers["content-type"] == "text/csv; charset=utf-8"
    assert loads.text.splitlines()[1].startswith("007-1,007,'=Café,")
    call_ins = client.get(f"{url}/plan.csv", params={"table": "call_ins"})
    assert "2026-03-02T13:05:00+01:00" in call_ins.text
    assert client.get(f"{url}/plan.csv", params={"table": "drivers"}).status_code == 422
    book = client.get(f"{url}/plan.xlsx")
    assert book.headers["content-disposition"] == 'attachment; filename="plan.xlsx"'
    assert load_workbook(io.BytesIO(book.content))["Loads"]["C2"].value == "=Café"

    plan = client.get(f"{url}/plan").json()
    body = {"problem": answer["problem"], "trips": plan["trips"]}
    verdict = client.post("/v1/checks", json=body).json()
    assert (verdict["valid"], verdict["cost"]) == (True, plan["cost"])


def test_the_template_can_be_sent_back_and_a_base_can_be_a_file(client):
    template = client.get("/v1/imports/template.xlsx").content
    parts = {"file": ("Monday.csv", SHEET), "base": ("fleet.xlsx", template)}
    problem = client.post("/v1/imports", files=parts).json()["problem"]
    assert (len(problem["trucks"]), len(problem["orders"])) == (4, 1)


def test_an_import_takes_columns_a_sheet_and_a_date_and_says_how_it_read_them(client):
    columns = json.dumps({"Slump": "mix", "Customer": None})
    choices = {"columns": columns, "sheet": "Monday.csv", "date": "2026-03-05"}
    answer = send(client, SHEET, base=json.dumps(BASE), **choices).json()
    (order,) = answer["problem"]["orders"]
    assert (answer["problem"]["date"], order["mix"], order.get("customer")) == (
        "2026-03-05",
        "S3",
        None,
    )
    fields = [column["field"] for column in answer["reading"]["tables"][0]["columns"]]
    assert fields == ["id", None, "volume", "start", "travel_minutes", "mix"]


def test_a_bad_cell_is_a_422_that_names_it_and_keeps_the_rest(client):
    answer = send(client, SHEET.replace(b"13h30", b"later"), base=json.dumps(BASE))
    assert (answer.status_code, answer.headers["content-type"]) == (422, "application/problem+json")
    (error,) = answer.json()["errors"]
    assert (error["path"], error["row"], error["column"]) == ("orders[0].start", 2, "D")
    assert answer.json()["problem"]["orders"][0]["volume"] == 7.5


@pytest.mark.parametrize(
    ("keywords", "path"),
    [
        ({"json": BASE}, "file"),
        ({"files": {"file": ("a.csv", SHEET)}, "data": {"basis": "{}"}}, "basis"),
        ({"files": {"file": ("a.csv", SHEET)}, "data": {"base": "{"}}, "base"),
        ({"files": {"file": ("a.csv", SHEET)}, "data": {"encoding": "latin\0"}}, "encoding"),
        ({"files": {"file": ("a.csv", SHEET)}, "data": {"columns": "Qty"}}, "columns"),
        ({"files": {"file": ("a.csv", SHEET)}, "data": {"date": "Monday"}}, "date"),
    ],
)
def test_a_bad_form_is_a_422(client, keywords, path):
    answer = client.post("/v1/imports", **keywords)
    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (422, path)
