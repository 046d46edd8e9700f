"""Headers that an office may use for something else than our field of that name."""

import pytest

from tests.app.files.sample_files import BASE, imported, orders, refused, sheet_with, workbook

PLAIN = {"id": "A0", "volume": 8, "start": "08:00"}


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Status", ["Invoiced", "Confirmed"], '"Invoiced" is no status'),
        ("After", ["10:00"], "names no order"),
        ("Pump", ["yes", "no"], "the day has no pumps"),
        ("Boom", ["36"], "the day has no pumps"),
        ("Metadata", ["from the ERP"], "no JSON object"),
        ("Phone", ["#N/A"], "It is left out"),
        ("Phone", ["3.247E+10"], "has lost digits"),
    ],
)
def test_what_is_not_ours_is_reported_and_the_order_is_read_without_it(header, cells, cause):
    answer = imported(sheet_with(header, *cells))
    assert answer.problem["orders"][0] == PLAIN
    (warning,) = answer.warnings
    assert f"({header})" in warning and cause in warning


def test_on_a_day_with_pumps_an_order_that_wants_one_is_never_planned_without():
    error = refused(sheet_with("Pump", "yes"), base=BASE | {"pumps": [{"id": "B1", "reach": 36}]})
    assert (error.path, error.column) == ("orders[0].pump", "D")


@pytest.mark.parametrize("row", ["B,4,,Z", "B,4,09:00,71"])
def test_a_mistake_in_a_column_that_joins_orders_is_refused(row):
    error = refused(f"id,Qty,Time,After\n0071,8,08:00,\n{row}")
    assert (error.path, error.row, error.column) == ("orders[1].after", 3, "D")


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("Reference,Slump", {"id": "1"}),
        ("Job,Reference", {"id": "2"}),
        ("Order No,Reference", {"id": "1", "reference": "2"}),
        ("Reference,Ref", {"id": "2", "reference": "1"}),
    ],
)
def test_a_reference_names_the_order_unless_a_surer_column_does(headers, expected):
    assert orders(f"{headers},Qty,Time\n1,2,8,08:00") == [PLAIN | expected]


def test_of_two_columns_of_notes_the_first_is_read_and_the_other_reported():
    answer = imported("id,Qty,Time,Notes,Notes\nA0,8,08:00,Gate B,Paid")
    assert answer.problem["orders"] == [PLAIN | {"notes": "Gate B"}]
    assert "column E (Notes)" in answer.warnings[0]


def test_everyday_columns_decide_neither_a_sheets_kind_nor_its_header():
    assert orders("No,Volume,Start,Driver,Cost\nA0,8,08:00,An,900") == [PLAIN]
    fleet = imported("Truck,Volume,Start,Shift Start,Status,Notes,Phone\nT9,8,P,06:00,ok,New,1")
    assert fleet.problem["trucks"][0]["id"] == "T9"
    letterhead = "Address,Kaai 1,Phone,09 555,Contact,Jan,Notes,None\n"
    assert orders(letterhead + "id,Qty,Time\nA0,8,08:00") == [PLAIN]


@pytest.mark.parametrize(
    ("header", "cell", "cost", "told"),
    [
        ("Cost", 60, 60, "is read as the cost of using the truck"),
        ("Cost (EUR/h)", 60, None, "is not read"),
        ("Cost", "leased", None, "is not read"),
    ],
)
def test_a_trucks_cost_is_read_only_as_a_plain_figure_and_that_is_said(header, cell, cost, told):
    answer = imported(workbook(Trucks=[["id", "capacity", header], ["T1", 8, cell]]))
    assert answer.problem["trucks"][0].get("cost") == cost
    assert told in answer.warnings[0]


def test_a_setting_called_overtime_is_said_to_be_the_weight():
    answer = imported(workbook(Settings=[["Name", "Monday"], ["Overtime", 8]]))
    assert "overtime_after_minutes" in answer.warnings[0]


def test_a_sheet_called_pumps_that_gives_no_reach_is_reported():
    rows = [["id", "Qty", "Time"], ["A0", 8, "08:00"]]
    answer = imported(workbook(Orders=rows, Pumps=[["Pump", "Price"], ["Big", 400]]))
    assert answer.warnings == ["Sheet Pumps is not read. Pumps need an id and a reach."]


def test_a_unit_alone_still_heads_a_plants_loading_time():
    (plant,) = imported(workbook(Plants=[["id", "Minutes"], ["P", 4]])).problem["plants"]
    assert plant == {"id": "P", "load_minutes": 4}
