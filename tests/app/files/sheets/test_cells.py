import pytest

from app.files.sheets.headers import match_header
from tests.app.files.sample_files import BASE, imported, orders, refused, sheet_with


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("On Job", "1:30 PM", "13:30"),
        ("On Job", "12:15 a.m.", "00:15"),
        ("On Job", "12 pm", "12:00"),
        ("On Job", "13h30", "13:30"),
        ("On Job", "8h", "08:00"),
        ("On Job", "0830", "08:30"),
        ("On Job", "08.10", "08:10"),
        ("On Job", "08:00:30", "08:00:30"),
        ("On Job", "0.5625", "13:30"),
        ("On Job", "25:30", "2026-03-03T01:30"),
        ("On Job", "2 Mar 2026 8:00", "08:00"),
        ("On Job", "3/2/2026 1:30 PM", "13:30"),
        ("On Job", "02.03.2026 08:00", "08:00"),
        ("On Job", "2026-03-02T08:00-05:00", "2026-03-02T08:00-05:00"),
        ("Qty", "7,5", 7.5),
        ("Qty", "7.125", 7.125),
        ("Qty", "1,250.5", 1250.5),
        ("Qty", "1 250,5", 1250.5),
        ("Qty", "8 m³", 8),
        ("Qty", "10 CY", 7.646),
        ("Yards", "10", 7.646),
        ("Qty (litres)", "7500", 7.5),
        ("Pour Rate (yd3/h)", "40", 30.582),
        ("Pour Rate (m3/min)", "0.5", 30),
        ("Spacing", "0:20", 20),
        ("Spacing", "1h30", 90),
        ("Spacing (h)", "0.25", 15),
        ("Distance (miles)", "10", 16.09344),
        ("Max age", "none", None),
        ("Mix", "4000.0", "4000"),
        ("Allow partial", "Yes", True),
        ("Allow partial", "FALSE", False),
        ("Requires", "conveyor; chute", ["conveyor", "chute"]),
        ("Plant", "north  PLANT", ["P"]),
        ("Plant", "p, 02", ["P", "02"]),
        ("Coordinates", "51.05, 3.72", {"lat": 51.05, "lon": 3.72}),
    ],
)
def test_a_cell_is_read_as_it_was_meant(header, cell, value):
    (order,) = orders(sheet_with(header, cell))
    assert order[match_header("orders", header).column.field] == value


@pytest.mark.parametrize(
    ("header", "cell"), [("Spacing", "-"), ("Max gap", "n/a"), ("Plant", "any")]
)
def test_a_word_for_nothing_leaves_the_default(header, cell):
    assert orders(sheet_with(header, cell)) == [{"id": "A0", "volume": 8, "start": "08:00"}]


@pytest.mark.parametrize(
    ("header", "cell", "column", "cause"),
    [
        ("On Job", "8.50", "C", "could be 8:50 or a number of hours"),
        ("On Job", "8", "C", "is not a time"),
        ("On Job", "13:30 PM", "C", "is not a time"),
        ("On Job", "08:00-09:00", "C", "is a span of time"),
        ("On Job", "0800-0900", "C", "is a span of time"),
        ("On Job", "2026-03-02 08:00-09:00", "C", "is a span of time"),
        ("On Job", "8h-09:00", "C", "is not a time"),
        ("On Job", "2026-03-02", "C", "has no time of day"),
        ("On Job", "2026-03-29 02:30", "C", "daylight saving skips it"),
        ("On Job (UTC)", "08:00", "C", "times are read as local ones"),
        ("Date", "04/03/2026", "D", "could be 2026-03-04 or 2026-04-03"),
        ("Qty", "1,250", "B", "could be 1250 or 1.25"),
        ("Qty", "10+/-", "B", "is not a number"),
        ("Qty", "", "B", "required"),
        ("Qty", "-8", "B", "greater than"),
        ("Qty", "#DIV/0!", "B", "a spreadsheet's error"),
        ("Qty (tonnes)", "8", "B", "is in tonnes, where m3 or yd3 is expected"),
        ("Pour Rate (min/load)", "15", "D", "is in min/load"),
        ("Travel", "12 km", "D", "is in km, where minutes or hours is expected"),
        ("Spacing", "15:00", "D", "could be hours and minutes, or minutes and seconds"),
        ("Spacing (mm:ss)", "04:30", "D", "Write it in minutes"),
        ("Mix", "1.23E+11", "D", "has lost digits"),
        ("Plant", "2", "D", "There is no plant 2. Did you mean 02?"),
        ("Allow partial", "maybe", "D", "is not yes or no"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_at_its_cell(header, cell, column, cause):
    error = refused(sheet_with(header, cell))
    assert error.message.startswith(f"Sheet Monday.csv, row 2, column {column} ({header}): ")
    assert cause in error.message


def test_the_rest_of_the_sheet_settles_a_decimal_mark():
    assert [found["volume"] for found in orders(sheet_with("Qty", "1,250", "7,5"))] == [1.25, 7.5]
    assert "could be 1250" in refused(sheet_with("Qty", "1.250", delimiter=";")).message


def test_the_rest_of_the_sheet_settles_day_and_month():
    answer = imported(sheet_with("Date", "12/04/2026", "13/04/2026"))
    assert answer.problem["date"] == "2026-04-12"
    assert [found["start"] for found in answer.problem["orders"]] == ["08:00", "2026-04-13T08:00"]
    assert answer.warnings == [
        "The orders are for 2026-04-12, so that is the date, and not 2026-03-02."
    ]


def test_an_empty_date_is_refused_unless_only_one_day_can_be_meant():
    assert orders(sheet_with("Date", "2026-03-02", ""))[1]["start"] == "08:00"
    error = refused(sheet_with("Date", "2026-03-04", ""))
    assert (error.row, error.column) == (3, "D")
    assert "could be 2026-03-02 or 2026-03-04" in error.message


def test_a_sheet_in_yards_has_its_rates_in_yards_and_says_so():
    answer = imported("id,Yards,On Job,Pour Rate\nA,10,08:00,40")
    assert answer.problem["orders"][0]["volume_per_hour"] == 30.582
    assert "(Pour Rate) names no unit, and is read in yd3" in "".join(answer.warnings)


@pytest.mark.parametrize(("header", "volume"), [("Yards", 10), ("Qty", 10), ("Qty (m3)", 13.08)])
def test_volumes_are_converted_to_the_unit_of_the_base(header, volume):
    base = BASE | {"volume_unit": "yd3"}
    assert orders(sheet_with(header, "10"), base=base)[0]["volume"] == volume


def test_a_unit_may_stand_in_a_column_or_in_a_row_under_the_header():
    by_row = orders("id,Qty,UOM,Time\nA,10,CY,08:00\nB,10,m3,09:00")
    assert [found["volume"] for found in by_row] == [7.646, 10]
    assert orders("id,Qty,Time\n,(yd³),\nA,10,08:00")[0]["volume"] == 7.646
    assert "both m3 and yd3" in refused("id,Qty (m3),Time\n,yd3,\nA,10,08:00").message
