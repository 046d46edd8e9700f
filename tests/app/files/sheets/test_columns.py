from pathlib import Path

import pytest

from app.files.sheets.columns import KINDS
from app.files.sheets.headers import match_header
from app.schemas.resources import Order, Plant, Pump, TrafficPeriod, Travel, Truck, WorkRules, Yard
from tests.app.files.sample_files import imported, refused, sheet_with

USUAL_NAMES = {
    "id": ["Order No", "order_code", "ORDER #", " order  no. ", "Ticket"],
    "volume": ["Qty", "Quantity (m3)", "Yards", "QTY m³", "Volume [yd3]", "CY"],
    "start": ["Start Time", "On Job", "on-job", "StartTime", "Start (hh:mm)"],
    "spacing_minutes": ["Spacing", "Spacing (min)", "Truck\nspacing"],
    "volume_per_hour": ["Pour Rate", "pour_rate", "Pour rate (m³/h)", "yd3/hr"],
    "mix": ["Mix", "MIX CODE"],
    "plants": ["Plant", "Plant No"],
}


@pytest.mark.parametrize("field", USUAL_NAMES)
def test_dispatchers_names_are_understood_in_any_case_and_spacing(field):
    assert {match_header("orders", name).column.field for name in USUAL_NAMES[field]} == {field}


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        ("orders", Order),
        ("trucks", Truck),
        ("plants", Plant),
        ("pumps", Pump),
        ("yards", Yard),
        ("trucks", WorkRules),
        ("settings", WorkRules),
        ("travel", Travel),
        ("traffic", TrafficPeriod),
    ],
)
def test_every_field_of_the_model_is_a_column(kind, model):
    fields = [field.alias or name for name, field in model.model_fields.items()]
    for field in set(fields) - {"heading", "work_rules"}:
        assert match_header(kind, field).column.field == field


def test_the_manual_lists_every_column():
    manual = (Path(__file__).parents[4] / "docs/files.md").read_text()
    fields = {column.field for columns in KINDS.values() for column in columns}
    assert [field for field in fields if f"`{field}`" not in manual] == []


def test_a_column_that_is_not_understood_is_reported():
    assert imported(sheet_with("Slump", "S3")).warnings == [
        "Sheet Monday.csv, row 1, column D (Slump): This column is not understood, and is not read."
    ]


def test_of_two_labels_for_one_thing_the_surer_is_read_and_the_other_reported():
    answer = imported("Job,Order,Qty,Time,Mix Design,Mix\nMain St,12,8,08:00,Slab mix,C30")
    assert answer.problem["orders"] == [{"id": "12", "volume": 8, "start": "08:00", "mix": "C30"}]
    assert ["(Job)" in answer.warnings[0], "(Mix Design)" in answer.warnings[1]] == [True, True]


def test_two_times_for_one_field_are_refused_where_they_differ():
    error = refused("id,Qty,Start Time,On Job\nA,8,08:00,08:00\nB,8,07:30,08:00")
    assert error.row == 3
    assert "also gives the start, and differs" in error.message


def test_orders_with_no_number_are_named_by_their_row():
    answer = imported("Qty,Time\n8,08:00")
    assert answer.problem["orders"][0]["id"] == "row-2"
    assert "named by their row" in answer.warnings[0]


def test_a_promised_column_is_read_if_it_says_yes_or_no_and_not_if_it_holds_a_time():
    assert imported(sheet_with("Promised", "yes")).problem["orders"][0]["promised"] is True
    answer = imported(sheet_with("Promised", "08:15"))
    assert "promised" not in answer.problem["orders"][0]
    assert "(Promised): This column is not understood" in answer.warnings[0]
