import csv
import io
import json
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from app.files.report_tables import TABLES
from app.files.reports import plan_csv, plan_xlsx
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest
from tests.app.files.producers_day import SITE, producers_plan
from tests.app.small_requests import day_of, fleet, order, plan_of, request, trip

TRIPS = trip("07:55", "08:20", order="007"), trip(order="007", truck="T2", plant="Q")
TRIPS += (trip("09:35", "10:00", order="B", volume=7.5),)


def planned(customer="Café Réal"):
    document = request(
        order("007", volume=16, customer=customer, mix="C30"),
        order("B", volume=7.5, start="10:00"),
        order("C", requires=["belt"]),
        plants=[{"id": "P"}, {"id": "Q"}],
        trucks=fleet(2, start="P"),
        travel=[{"from": "P", "to": "Q", "minutes": 10}],
    )
    return day_of(document).request, plan_of(document, *TRIPS)


def table(name, *columns, **changes):
    text = plan_csv(*planned(**changes), name).decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return [tuple(row[column] for column in columns) for row in rows]


def test_the_loads_are_in_loading_order_with_their_orders_labels():
    assert table("loads", "id", "customer", "mix", "volume", "pour_start") == [
        ("007-1", "Café Réal", "C30", "8", "2026-03-02T08:00:00+01:00"),
        ("007-2", "Café Réal", "C30", "8", "2026-03-02T08:20:00+01:00"),
        ("B-1", "", "", "7.5", "2026-03-02T10:00:00+01:00"),
    ]


def test_run_sheets_are_by_truck_and_batching_by_plant():
    assert table("run_sheets", "truck", "number", "order") == [
        ("T1", "1", "007"),
        ("T1", "2", "B"),
        ("T2", "1", "007"),
    ]
    assert table("batching", "plant", "number", "truck") == [
        ("P", "1", "T1"),
        ("P", "2", "T1"),
        ("Q", "1", "T2"),
    ]


def test_drivers_are_called_in_to_their_start_in_time_to_reach_the_plant():
    assert table("call_ins", "truck", "call_in", "place", "loads") == [
        ("T2", "2026-03-02T07:25:00+01:00", "P", "1"),
        ("T1", "2026-03-02T07:55:00+01:00", "P", "2"),
    ]


def test_an_order_that_is_not_served_is_listed_with_its_reason():
    name, status, reason = table("orders", "order", "status", "reason")[-1]
    assert (name, status, "belt" in reason) == ("C", "unserved", True)


def test_the_workbook_has_every_table_local_times_and_a_page_for_each_truck():
    book = load_workbook(io.BytesIO(plan_xlsx(*planned())))
    assert book.sheetnames == [*(found.title for found in TABLES.values()), "Summary"]
    first = dict(zip(*list(book["Loads"].values)[:2], strict=True))
    assert (first["order"], first["volume"]) == ("007", 8)
    assert first["pour_start"] == datetime(2026, 3, 2, 8)
    assert [page.id for page in book["Run sheets"].row_breaks.brk] == [3]


@pytest.mark.parametrize("text", ["=1+1", "+32 9 555", "-2", "@SUM(A1)", "\t=1", " =1"])
def test_text_that_would_run_as_a_formula_is_guarded_in_csv(text):
    assert table("loads", "customer", customer=text)[0] == (f"'{text}",)


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "#N/A", "mailto:sam", "<r>&</r>", "1e5"])
def test_text_stays_text_in_the_workbook(text):
    cell = load_workbook(io.BytesIO(plan_xlsx(*planned(text))))["Loads"]["C2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_a_control_character_does_not_spoil_the_workbook():
    cell = load_workbook(io.BytesIO(plan_xlsx(*planned("Acme\x1b\uffff"))))["Loads"]["C2"]
    assert cell.value.startswith("Acme")


def test_a_plan_with_no_trips_still_has_its_headings():
    document = request(orders=[])
    empty = day_of(document).request, plan_of(document)
    assert plan_csv(*empty).decode("utf-8-sig").split() == [",".join(TABLES["loads"].columns)]
    assert load_workbook(io.BytesIO(plan_xlsx(*empty)))["Call-ins"].max_row == 1


def producers_table(name):
    text = plan_csv(*producers_plan(), name).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_a_run_sheet_has_the_driver_the_site_the_break_and_what_is_tentative():
    first, second = producers_table("run_sheets")
    assert first.items() >= (SITE | {"driver": "An", "notes": "'=Gate B", "pump": "B1"}).items()
    assert (first["break_start"][11:16], first["break_end"][11:16]) == ("08:40", "11:35")
    assert (first["tentative"], second["tentative"], second["break_start"]) == ("", "yes", "")


def test_the_call_ins_have_each_drivers_paid_hours_and_overtime():
    (row,) = producers_table("call_ins")
    assert (row["driver"], row["paid_hours"], row["overtime_hours"]) == ("An", "5.08", "0.5")


def test_a_pump_has_its_own_sheet():
    (job,) = producers_table("pump_jobs")
    times = [job[column][11:16] for column in ("arrive", "pour_start", "pour_end", "leave")]
    assert times == ["07:15", "08:00", "08:20", "08:50"]
    assert (job["pump"], job["order"], job["volume"], job["address"]) == ("B1", "A", "8", "Kaai 12")


def test_withdrawn_orders_are_listed_even_with_no_start():
    rows = producers_table("orders")
    assert [row["status"] for row in rows] == ["served", "served", "on_hold", "cancelled"]
    assert (rows[1]["tentative_volume"], rows[2]["start"]) == ("8", "")


def test_the_workbook_has_the_producers_figures_and_notes_as_text():
    book = load_workbook(io.BytesIO(plan_xlsx(*producers_plan())))
    figures = dict(book["Summary"].values)
    assert (figures["volume_per_truck_hour"], figures["paid_minutes"]) == (3.148, 305)
    note = book["Run sheets"][2][-1]
    assert (note.value, note.data_type, note.alignment.wrap_text) == ("=Gate B", "s", True)


def test_a_run_sheet_prints_no_column_that_is_empty():
    sheet = load_workbook(io.BytesIO(plan_xlsx(*planned())))["Run sheets"]
    hidden = [found for found in sheet.column_dimensions.values() if found.hidden]
    assert sheet.cell(1, min(found.min for found in hidden)).value == "break_start"


def test_a_stored_plan_without_the_producers_fields_is_written_too():
    stored = json.loads((Path(__file__).parents[1] / "storage/first_format.json").read_text())
    job = stored["jobs"][0]
    plan = Plan.model_validate_json(job["plan"])
    book = load_workbook(
        io.BytesIO(plan_xlsx(PlanRequest.model_validate_json(job["request"]), plan))
    )
    assert dict(book["Summary"].values)["volume_per_truck_hour"] is None
    assert book["Run sheets"].max_row == len(plan.trips) + 1


@pytest.mark.parametrize(
    ("name", "released"),
    [
        (
            "loads",
            "id order customer mix sequence truck plant volume load_start load_end arrive "
            "pour_start pour_end wash_end return_to return_at",
        ),
        (
            "run_sheets",
            "truck number load_start plant order customer mix volume arrive pour_start pour_end "
            "return_to return_at",
        ),
        ("batching", "plant number load_start load_end truck mix volume order customer"),
        ("call_ins", "truck call_in place first_load finish loads volume"),
        ("orders", "order customer mix start volume delivered status late_minutes reason"),
    ],
)
def test_the_columns_that_callers_read_by_position_stay_in_front(name, released):
    assert " ".join(producers_table(name)[0]).startswith(released)
