import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from app.schemas.limits import Limits
from tests.app.files.sample_files import imported, orders, refused, workbook

HEADER = ["Order No", "Qty", "Start Time"]
ONE_ORDER = [HEADER, ["A", 8, "08:00"]]


def test_a_workbook_can_hold_the_whole_day():
    content = workbook(
        Settings=[
            ["Date", date(2026, 3, 2)],
            ["Time zone", "America/Toronto"],
            ["Goal", "Min fleet"],
        ],
        Orders=[["Monday's orders"], [], ["Order No", "Yards", "On Job"], [1042, 24, time(7, 30)]],
        Fleet=[["Truck", "Capacity", "Home plant", "Breaks"], [12, 10.5, "North", "12:00-12:30"]],
        Plants=[["Plant", "Name", "Opens", "Mixes"], ["P", "North", time(6), "C25; C30"]],
        Travel=[["From", "To", "Minutes"], ["P", 1042, 20], [1042, "P", "no road"]],
        Notes=[["Ring Sam about the pump"]],
    )
    answer = imported(content, base=None)
    lunch = {"start": "12:00", "end": "12:30"}
    assert answer.problem == {
        "date": "2026-03-02",
        "timezone": "America/Toronto",
        "objective": "min_fleet",
        "volume_unit": "yd3",
        "orders": [{"id": "1042", "volume": 24, "start": "07:30"}],
        "trucks": [{"id": "12", "capacity": 10.5, "start": "P", "downtime": [lunch]}],
        "plants": [{"id": "P", "name": "North", "opens": "06:00", "mixes": ["C25", "C30"]}],
        "travel": [
            {"from": "P", "to": "1042", "minutes": 20},
            {"from": "1042", "to": "P", "minutes": None},
        ],
    }
    assert answer.warnings == ["Sheet Notes is not read."]


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        (time(13, 30), "13:30"),
        (time(7, 59, 59, 999_000), "08:00"),
        (datetime(2026, 3, 2, 13, 30), "13:30"),
        (timedelta(hours=25, minutes=30), "2026-03-03T01:30"),
        (0.5625, "13:30"),
        (46_083.5625, "13:30"),
        (830, "08:30"),
    ],
)
def test_excels_time_cells_are_read(cell, start):
    assert orders(workbook(Sheet1=[HEADER, ["A", 8, cell]]))[0]["start"] == start


def formatted(**formats):
    def adjust(sheet):
        for cell, shown in formats.items():
            sheet[cell].number_format = shown

    return adjust


def test_what_a_format_shows_of_an_id_or_a_unit_is_read():
    content = workbook(formatted(A2="000", B2='0.0 "yd³"'), Sheet1=[HEADER, [7, 10, "08:00"]])
    assert orders(content) == [{"id": "007", "volume": 7.646, "start": "08:00"}]


def test_a_merged_cell_speaks_for_each_of_its_rows():
    rows = [[*HEADER, "Plant"], ["A", 8, "08:00", "P"], ["B", 8, "09:00"]]
    content = workbook(lambda sheet: sheet.merge_cells("D2:D3"), Sheet1=rows)
    assert [found["plants"] for found in orders(content)] == [["P"], ["P"]]


def test_hidden_rows_are_read_with_a_warning():
    content = workbook(lambda sheet: sheet.row_dimensions.group(2, hidden=True), Orders=ONE_ORDER)
    answer = imported(content)
    assert len(answer.problem["orders"]) == 1
    assert answer.warnings == ["Sheet Orders, row 2 is hidden. Hidden rows are read: 1 here."]


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        (["A", "=4*2", "08:00"], "B", "is a formula with no result"),
        (["A", date(2026, 5, 7), "08:00"], "B", "stored as a date"),
        ([date(2026, 3, 1), 8, "08:00"], "A", "Format the column as text"),
        (["A", 8, 8.5], "C", "is not a time"),
    ],
)
def test_a_cell_that_the_spreadsheet_has_spoilt_is_refused(row, column, cause):
    error = refused(workbook(Tuesday=[HEADER, row]))
    assert (error.sheet, error.row, error.column) == ("Tuesday", 2, column)
    assert cause in error.message


def test_two_sheets_of_orders_are_refused_unless_one_is_named_so():
    assert "North and South" in refused(workbook(North=ONE_ORDER, South=ONE_ORDER)).message
    named = imported(workbook(Monday=ONE_ORDER, Orders=ONE_ORDER))
    assert named.warnings == ["Sheet Monday is not read."]


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    error = refused(packed.getvalue(), limits=Limits(unpacked_bytes=1_000_000))
    assert error.message == "The workbook unpacks to 2,000,000 bytes, and the limit is 1,000,000."


def test_a_damaged_workbook_is_refused():
    assert "damaged" in refused(workbook(Orders=ONE_ORDER)[:-100]).message


def test_too_many_rows_are_refused_before_they_are_read():
    content = workbook(Orders=[HEADER, *[["A", "?", "?"]] * 3])
    assert "the limit is 2" in refused(content, limits=Limits(orders=2)).message
