"""Titles, headings, headers, totals and matrices."""

from datetime import date

import pytest

from tests.app.files.sample_files import (
    BASE,
    imported,
    orders,
    planned,
    refused,
    starts,
    upload,
    workbook,
)
from tests.app.files.saving import Merged, Struck, as_xlsx

HEADER = ["Order", "Qty", "Time"]
ONE = "Order,Qty,Time\nA,10,08:00\n"
TUESDAY = date(2026, 3, 3)


@pytest.mark.parametrize(
    ("title", "day"),
    [
        ("Pours for Tuesday 3 March 2026", 3),
        ('"Schedule: March 3rd, 2026"', 3),
        ("Date:,2026-03-03", 3),
        ("Tue 3/3", 3),
        ("Lieferplan Di. 03.03.", 3),
        ("Planning du mardi 3 mars", 3),
        ("Pedidos del 3 de marzo de 2026", 3),
        ("Pours for 4 March - printed 27/02/2026 16:05", 4),
        ("Printed on 3 March 2026", 2),
        ("Monday's pours", 2),
        ("Tel. 09.55.12 - Page 1/2", 2),
        ("Open Monday to Friday", 2),
    ],
)
def test_a_title_gives_the_day_of_the_pours_and_no_other(title, day):
    problem = imported(f"{title}\n{ONE}").problem
    assert (problem["date"], problem["orders"][0]["start"]) == (f"2026-03-0{day}", "08:00")


@pytest.mark.parametrize(
    ("title", "both"),
    [
        ("Pours for 04/05/2026", "2026-04-05 or 2026-05-04"),
        ("Tuesday's pours", "Tuesday 2026-03-03, and the day's date is Monday 2026-03-02"),
        ("Tuesday 4 March 2026", "2026-03-04, a Wednesday, or 2026-03-03"),
        ("3 March or 4 March", "2026-03-03 or 2026-03-04"),
    ],
)
def test_a_doubtful_title_is_asked_about_and_a_date_answers(title, both):
    error = refused(f"{title}\n{ONE}")
    assert (error.path, error.row, error.column) == ("date", 1, "A") and both in error.message
    assert imported(f"{title}\n{ONE}", date=TUESDAY).problem["date"] == "2026-03-03"


@pytest.mark.parametrize(
    ("title", "volume"),
    [
        ("All quantities in cubic yards", 7.646),
        ("Orders (yards)", 7.646),
        ("Qty: CY", 7.646),
        ("North Yard orders", 10),
        ("Trucks take 10 yd3", 10),
    ],
)
def test_a_title_or_a_footnote_gives_the_unit(title, volume):
    assert orders(f"{title}\n{ONE}")[0]["volume"] == orders(ONE + title)[0]["volume"] == volume


def test_a_title_gives_the_unit_of_distances_and_of_driving():
    sheet = "Distances in miles. Travel in hours.\nid,Qty,Time,Travel,Distance\nA,8,08:00,0.5,10"
    (order,) = orders(sheet)
    assert (order["travel_minutes"], order["distance_km"]) == (30, 16.09344)


@pytest.mark.parametrize(
    "headings",
    [
        ("Monday 2 March 2026", "Tuesday 3 March 2026 - North plant"),
        ("MONDAY", "TUESDAY"),
        ("Monday 2 March (1 order),8", "Tuesday 3 March (2 orders),16"),
        ("02.03.2026", "03.03.2026"),
        ("Mon,2026-03-02", "Tue,2026-03-03"),
    ],
)
def test_headings_date_the_rows_under_them_and_a_date_picks_one(headings):
    sheet = "Order,Qty,Time\n{}\nA,8,08:00\n{}\nB,8,09:00\nC,8,W/C".format(*headings)
    assert starts(sheet) == ["08:00", "2026-03-03T09:00", None]
    assert "over 2 days" in imported(sheet).reading.summary
    assert "under this are read for 2026-03-03" in "".join(imported(sheet).warnings)
    answer = imported(sheet, date=TUESDAY)
    assert [order["id"] for order in answer.problem["orders"]] == ["B", "C"]
    assert "Orders for 2026-03-02 are left out" in "".join(answer.warnings)
    assert refused(sheet, date=date(2026, 3, 11)).path == "date"


def test_a_later_date_that_is_passed_over_is_said():
    assert "2026-03-09 is not taken" in imported(f"Week of 9 March\n{ONE}").warnings[0]


def test_a_customer_called_total_is_no_total_and_a_line_of_an_address_is_no_order():
    assert refused("Customer,Qty,Time,Travel\nTotal Gas,8,,20").path == "orders[0].start"
    answer = imported("id,Qty,Time,Travel,Address,Notes\nA,8,08:00,9,Kaai 1,\n,,,,Gent,ring")
    assert "row 3 is not read" in answer.warnings[0]


def test_a_start_may_be_after_the_midnight_of_its_date_and_no_later():
    sheet = "id,Qty,Date,Time\nA,8,2026-03-02,22:00\nB,8,2026-03-02,2026-03-0{} 01:00"
    assert starts(sheet.format(3)) == ["22:00", "2026-03-03T01:00"]
    assert "two days" in refused(sheet.format(5)).message


def test_a_column_of_weekdays_is_dated_round_the_weekend():
    sheet = "id,Day,Qty,Time\nA,Sat,8,08:00\nB,Mon,8,08:00\nC,Di,8,08:00"
    assert starts(sheet) == ["2026-02-28T08:00", "08:00", "2026-03-03T08:00"]


def test_a_note_with_a_date_is_not_taken_for_a_heading():
    assert starts(ONE + "Maes moved to 3 March") == ["08:00"]
    error = refused(ONE + "Maes moved to 3 March\nB,8,09:00")
    assert (error.path, error.row) == ("date", 3)


@pytest.mark.parametrize(
    "names",
    [
        ("Mon", "Tue"),
        ("Montag", "Dienstag"),
        ("lun 2", "mar 3"),
        ("2 March", "3 March"),
        ("02.03", "03.03"),
        ("Tue 24", "Tue 3"),
        ("2026-03-02", "2026-03-03"),
    ],
)
def test_of_a_sheet_a_day_the_days_own_is_read(names):
    book = as_xlsx({name: [HEADER, [f"A{n}", 8, "08:00"]] for n, name in enumerate(names)})
    answer = imported(book, base=BASE | {"date": "2026-03-03"})
    assert (answer.problem["date"], planned(answer)) == ("2026-03-03", {"A1": (8, "08:00")})
    assert answer.warnings[0].startswith(f"Sheet {names[0]} is not read.")
    assert [*planned(imported(book, date=TUESDAY))] == ["A1"]
    assert [*planned(imported(book, sheet=names[0].upper()))] == ["A0"]
    assert refused(book, base=BASE | {"date": "2026-03-05"}).path == "orders"


def test_a_sheets_title_may_say_its_day_and_its_number_does_not():
    sheets = {
        "Sheet1": [["2 March"], HEADER, ["A", 8, "08:00"]],
        "Sheet2": [HEADER, ["B", 8, "9:00"]],
    }
    assert [*planned(imported(as_xlsx(sheets)))] == ["A"]


def test_each_header_speaks_for_the_rows_under_it():
    one = ONE.replace("Qty", "m3")
    sheet = one + "\nTime,Colour,Yards,Order No,Mix\n09:00,grey,10,B,C30\n" + one.replace("A", "C")
    answer = imported(sheet)
    assert planned(answer) == {"A": (10, "08:00"), "B": (7.646, "09:00"), "C": (10, "08:00")}
    assert "row 4, column B (Colour)" in "".join(answer.warnings)
    assert [table.header_row for table in answer.reading.tables] == [1, 4, 6]
    error = refused(sheet.replace("grey,10", "grey,lots"))
    assert (error.row, error.column, error.header) == (5, "C", "Yards")


def test_orders_above_the_header_are_read_and_trucks_may_stand_under_them():
    problem = imported(f"B,4,09:00\n{ONE}\nTruck,Capacity\nT9,8").problem
    assert [item["id"] for item in problem["orders"] + problem["trucks"]] == ["B", "A", "T9"]


@pytest.mark.parametrize(
    "header",
    [
        [["Order", "Customer", "Ordered", "Start", "Order"], ["No", "Name", "Qty", "Time", "Date"]],
        [["Job", None, "Delivery", None, "Unit"], ["No", "Client", "m3", "Time", "Price"]],
        [
            [*map(Merged, ("Order", "Customer")), "Pour", None, "Pour"],
            [None, None, "Qty", "Time", "Type"],
        ],
        [
            ["Order", "Customer", "Qty", "Time", "Colour"],
            ["Auftrag", "Kunde", "Menge", "Uhrzeit", "Farbe"],
        ],
    ],
)
def test_a_header_may_have_two_rows(header):
    answer = imported(as_xlsx({"Sheet1": [*header, ["A", "Maes", 8, "08:00", "2026-02-24"]]}))
    assert answer.problem["orders"] == [
        {"id": "A", "customer": "Maes", "volume": 8, "start": "08:00"}
    ]
    assert [row.read_as for row in answer.reading.tables[0].rows] == ["header", "header", "item"]


def test_a_first_order_with_no_figures_is_not_taken_for_a_header():
    assert upload("Order,Qty,Time\nA,?,-\nB,8,08:00").errors[0].row == 2


@pytest.mark.parametrize(
    ("more", "total", "agrees"),
    [
        ("", None, None),
        ("Total,18,", 18, True),
        ("Summe,14,", 14, True),
        ("Total: 18 m3", 18, True),
        ("3 orders,18,", 18, True),
        (",18,\nD,2,11:00\nSubtotal,2,\nGrand total,20,", 20, True),
        ("Morning total,18,\nD,2,11:00\nAfternoon total,2,", 20, True),
        ("Total,30,", 30, False),
    ],
)
def test_what_was_read_is_held_against_the_sheets_total(more, total, agrees):
    answer = imported(f"{ONE}B,4,W/C\nC,4,10:00\n{more}")
    reading = answer.reading
    assert (reading.sheet_total, reading.total_agrees) == (total, agrees)
    assert (reading.withdrawn_orders, reading.withdrawn_volume) == (1, 4)
    assert (reading.orders, reading.volume) == ((3, 16) if "D," in more else (2, 14))
    assert ("total is 30 m3, and its orders add up to 18" in "".join(answer.warnings)) == (
        agrees is False
    )


@pytest.mark.parametrize(
    ("columns", "cells", "rate"),
    [
        ("Rate,Amount", "45,450", None),
        ("Rate", "$45", None),
        ("Rate (EUR/m3)", "45", None),
        ("Rate (per m3)", "45", None),
        ("Rate", "30", 30),
        ("Rate (m3/h)", "90", 90),
    ],
)
def test_a_price_is_no_pour_rate(columns, cells, rate):
    assert orders(f"id,Qty,Time,{columns}\nA,10,08:00,{cells}")[0].get("volume_per_hour") == rate


@pytest.mark.parametrize(
    ("sheet", "header", "field"),
    [
        ("id,Qty,Time,Rate\nA,10,08:00,135", "Rate", "volume_per_hour"),
        ("id,Qty,Time,Order Date\nA,10,08:00,2026-03-04", "Order Date", "date"),
        ("id,Qty,Time,Date\nA,10,08:00,2026-02-24\nB,8,08:00,2026-02-26", "Date", "date"),
    ],
)
def test_a_doubtful_column_is_asked_about_and_either_answer_is_taken(sheet, header, field):
    error = refused(sheet)
    assert (error.path, error.row, error.column) == (f"columns.{header}", 1, "D")
    chosen, left_out = (imported(sheet, columns={header: each}) for each in (field, None))
    assert chosen.problem != left_out.problem and left_out.warnings == []


def test_an_amount_of_money_is_no_volume():
    assert upload("id,Time,Amount\nA,08:00,1620").errors[0].path == "columns.Amount"


def test_trucks_have_times_under_start_and_end_unless_those_are_plants():
    def truck(*cells):
        rows = [["Truck", "Capacity", "Start", "End", "Shift"], ["T", 8, *cells]]
        return imported(workbook(Trucks=rows)).problem["trucks"][0]

    hours = {"id": "T", "capacity": 8, "available_from": "06:00", "available_until": "16:00"}
    assert truck(600, "4 PM") == hours
    assert truck("P", "02", "06:00-16:00") == hours | {"start": "P", "end": "02"}


TWO = [HEADER, ["A", 8, "08:00"], ["B", 8, "09:00"], [*map(Struck, ("C", "?", "?"))]]
DRIVES = {("P", "A", 20), ("02", "A", 35), ("P", "B", 15)}


def drives(answer):
    return {tuple(entry.values()) for entry in answer.problem["travel"]}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Travel": [[None, "North plant", "02"], ["A", 20, 35], ["B", 15], ["C", 9, 9]]},
        {"Fahrzeiten": [["Werk", "A", "B"], ["P", 20, 15], ["02", 35, "-"]]},
        {
            "Sheet2": [
                ["Driving time"],
                ["Order", "Name", "P", "02"],
                ["A", "x", 20, "0:35"],
                ["B", "y", 15],
            ]
        },
        {"Orders": [[*HEADER, "Travel P", "Min from 02"], [*TWO[1], 20, 35], [*TWO[2], 15]]},
        {
            "Orders": [
                [*HEADER, "Travel (min)"],
                [None, None, None, "North plant", "Plant 02"],
                [*TWO[1], 20, 35],
                [*TWO[2], 15],
            ]
        },
    ],
)
def test_travel_may_be_a_matrix_either_way_round_or_beside_the_orders(sheets):
    assert drives(imported(as_xlsx({"Orders": TWO} | sheets))) == DRIVES


def test_a_matrix_has_its_unit_in_a_title_and_its_faults_at_their_cells():
    def book(corner, name="Distances", cell=10):
        return as_xlsx({"Orders": TWO, name: [[corner, "P"], ["A", 5], ["B", cell]]})

    assert imported(book("miles")).problem["travel"][1] == {"from": "P", "to": "B", "km": 16.09344}
    assert "kilometres or miles" in refused(book(None)).message
    error = refused(book(None, "Travel", "far"))
    assert (error.path, error.sheet, error.row, error.column) == (
        "travel[1].minutes",
        "Travel",
        3,
        "B",
    )


def test_an_address_alone_is_warned_of():
    sheet = "id,Qty,Time,Location,Travel\nA,8,08:00,1 Mill Lane,\nB,8,09:00,2 Quay Road,20"
    answer = imported(sheet)
    assert answer.problem["orders"][0]["address"] == "1 Mill Lane"
    (warning,) = answer.warnings
    assert "these orders: A. Add a column Travel" in warning
