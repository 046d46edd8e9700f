"""1:30 is seldom at night, and sometimes is."""

from datetime import time

import pytest

from tests.app.files.sample_files import imported, orders, sheet_with, starts, upload, workbook


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("7:30 9:00 1:30 3:00 5:15", "07:30 09:00 13:30 15:00 17:15"),
        ("730 1200 130", "07:30 12:00 13:30"),
        ("5:30 7:00 11:00 2:00", "05:30 07:00 11:00 14:00"),
        ("9:00am 1:30", "09:00 13:30"),
        ("5:00 7:00", "05:00 07:00"),
        ("08:00 04:30 07:00", "08:00 04:30 07:00"),
        ("1:30 14:00", "01:30 14:00"),
        ("22:00 23:30 1:30", "22:00 23:30 01:30"),
        ("13:00 02:00 07:00", "13:00 02:00 07:00"),
        ("7:00 1:30am", "07:00 01:30"),
    ],
)
def test_the_rest_of_the_list_settles_a_small_hour(written, meant):
    assert starts(sheet_with("On Job", *written.split())) == meant.split()


@pytest.mark.parametrize(
    ("written", "row", "both"),
    [
        ("1:30", 2, "01:30 or 13:30"),
        ("9:00 1:30 7:30", 3, "01:30 or 13:30"),
        ("2:00 6:00 8:00", 2, "02:00 or 14:00"),
        ("7:00 5:00", 3, "05:00 or 17:00"),
        ("07:30 09:00 01:30", 4, "01:30 or 13:30"),
        ("7:30 1:30 14:00", 3, "01:30 or 13:30"),
    ],
)
def test_where_it_does_not_both_readings_are_named(written, row, both):
    answer = upload(sheet_with("On Job", *written.split()))
    (error,) = answer.errors
    assert (error.row, error.column) == (row, "C") and both in error.message
    assert answer.problem["orders"][row - 2]["start"] == both


@pytest.mark.parametrize(("clock", "start"), [("12h", "13:30"), ("24h", "01:30")])
def test_the_header_or_the_user_may_say_which_clock_it_is(clock, start):
    assert starts(sheet_with(f"On Job ({clock})", "1:30")) == [start]
    assert starts(sheet_with("On Job", "1:30"), columns={"On Job": f"start ({clock})"}) == [start]


def test_an_afternoon_that_is_inferred_is_said():
    (doubt,) = imported(sheet_with("On Job", "9:00", "1:30")).reading.doubts
    assert (doubt.row, doubt.column) == (3, "C") and "13:30" in doubt.message


@pytest.mark.parametrize("header", ["AM/PM", None, "Half"])
def test_a_column_may_give_the_half_of_the_day(header):
    cells = [(time(1, 30), "PM"), (2, "pm"), (time(13), "PM"), ("3:00", "AM"), (1215, "AM")]
    rows = [[f"A{n}", 8, *cell] for n, cell in enumerate(cells)]
    book = workbook(Orders=[["id", "Qty", "Time", header], *rows])
    assert starts(book) == ["13:30", "14:00", "13:00", "03:00", "00:15"]


def test_a_heading_may_give_the_half_of_the_day():
    assert starts("id,Qty,Time\nAfternoon\nA,8,6:00\nB,8,12:30\nMorning\nC,8,7:00") == [
        "18:00",
        "12:30",
        "07:00",
    ]


def test_an_end_is_in_the_afternoon_unless_the_shift_is_at_night():
    rows = [["Truck", "Capacity", "Start", "End", "Break"]]
    rows += [["1", 8, time(6), time(4), "12:30-1:00"], ["2", 8, "6:00 PM", "6:00"]]
    late = [["id", "Qty", "Time"], ["A", 8, "23:00"]]
    day, night = imported(workbook(Trucks=rows, Orders=late)).problem["trucks"]
    assert (day["available_until"], day["downtime"][0]["end"]) == ("16:00", "13:00")
    assert (night["available_from"], night["available_until"]) == ("18:00", "06:00")
    assert orders("id,Qty,Time,Finish By\nA,8,1:30 PM,3:00")[0]["finish_by"] == "15:00"
