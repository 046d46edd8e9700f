"""A file as people really save it gives the same problem as a clean one."""

import pytest

from app.files.sheets.csv_file import LONGEST_LINE
from app.schemas.limits import LOCAL_LIMITS
from tests.app.files.sample_files import imported, orders, refused, upload
from tests.app.small_requests import order, request

HEADER = "Order No,Customer,Quantity (m³),Start Time,Travel"
ROWS = ["007,Café Réal,7.5,07:30,20", "1042,Müller Bau,24,13:30,12.25"]
CLEAN = "\n".join([HEADER, *ROWS, ""])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
ORDERS = [
    {"id": "007", "customer": "Café Réal", "volume": 7.5, "start": "07:30", "travel_minutes": 20},
    {"id": "1042", "customer": "Müller Bau", "volume": 24, "start": "13:30"}
    | {"travel_minutes": 12.25},
]

SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": SEMICOLONS.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ü".encode(), b"\xfc"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": CLEAN.replace("7.5", '"7,5"').replace("12.25", '"12,25"'),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles": "Acme Concrete; orders\nDate,Monday\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "empty columns": "," + CLEAN.replace("\n", ",,\n,"),
    "padding": CLEAN.replace(",", " ,\xa0 "),
    "NUL padding": CLEAN.replace("Bau", "Bau\0\0"),
    "header on each page": "\n".join([HEADER, ROWS[0], HEADER, ROWS[1]]),
    "row of units": "\n".join([HEADER, ",,m3,hh:mm,min", *ROWS]),
    "rule under the header": "\n".join([HEADER, "---,-,-,-,-", *ROWS]),
    "section titles": "\n".join([HEADER, "Morning", ROWS[0], "After lunch", ROWS[1]]),
    "total": CLEAN + "Total,,31.5,,",
    "bare sum": CLEAN + ",,31.5,,",
    "guarded id": CLEAN.replace("007", '="007"'),
    "12-hour clock": CLEAN.replace("07:30", "7:30 AM").replace("13:30", "1:30 PM"),
    "French clock": CLEAN.replace("07:30", "7h30").replace("13:30", "13h30"),
    "dotted clock": CLEAN.replace("07:30", "7.30").replace("13:30", "13.30"),
    "full-width digits": CLEAN.replace("24", "\uff12\uff14"),
    "shouted header": CLEAN.replace(HEADER, HEADER.upper().replace(" ", "_")),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved_it_gives_the_same_orders(way):
    assert orders(SAVED[way]) == ORDERS


def test_a_clean_file_gets_no_warning():
    assert imported(CLEAN).warnings == []


def test_a_row_that_is_left_out_is_reported():
    assert imported(SAVED["total"]).warnings == [
        "Sheet Monday.csv, row 4 is not read, being a note or total: Total"
    ]


def test_an_error_names_the_row_that_an_editor_shows():
    error = refused("sep=;\nOrders\n\n" + SEMICOLONS.replace("24", "lots"))
    assert error.model_dump() == {
        "path": "orders[1].volume",
        "message": 'Sheet Monday.csv, row 6, column C (Quantity (m³)): "lots" is not a number.',
        "sheet": "Monday.csv",
        "row": 6,
        "column": "C",
        "header": "Quantity (m³)",
    }


def test_a_refusal_keeps_what_was_read_for_correcting():
    problem = upload(CLEAN.replace("13:30", "after lunch")).problem
    assert problem["orders"] == [ORDERS[0], ORDERS[1] | {"start": "after lunch"}]


def test_an_unquoted_decimal_comma_does_not_shift_the_columns():
    error = refused("id,start,volume\nA,08:00,7,5")
    assert (error.row, error.path) == (2, "orders[0]")
    assert "needs quotation marks" in error.message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "The file is empty."),
        (ROWS[0], "row 1: No header for orders was found"),
        (CLEAN.replace("Müller", '"Müller'), "row 3: A quotation mark is unclosed"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10", "not a CSV, XLSX, JSON or CDPLib file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls workbook"),
    ],
)
def test_a_file_that_cannot_be_read_is_told_why(content, cause):
    assert cause in refused(content).message


@pytest.mark.parametrize(
    ("last", "field", "column"), [("P9,A,soon", "minutes", "C"), ("P9,Z,5", "to", "B")]
)
def test_a_fault_at_the_end_of_a_long_table_is_found_in_its_cell(last, field, column):
    base = request(order(), plants=[{"id": f"P{n}"} for n in range(10)])
    rows = ["from,to,minutes", *(f"P{n % 9},A,{n % 9 + 20}" for n in range(12_000)), last]
    error = refused("\n".join(rows), base=base)
    assert (error.path, error.row, error.column) == (f"travel[12000].{field}", 12_002, column)


def test_a_figure_that_is_repeated_is_read_in_the_unit_of_each_row():
    rows = ["id,volume,unit,start,travel", "A,8,,08:00,9", "B,8,yd3,08:00,9", "C,8,,08:00,9"]
    assert [order["volume"] for order in orders("\n".join(rows))] == [8, 6.116, 8]


def test_two_dates_for_one_order_are_refused_at_the_first():
    error = refused("id,volume,Date,Delivery Date,start,travel\nA,8,2026-03-02,2026-03-03,8:00,9")
    assert (error.path, error.column) == ("orders[0].start", "C")


@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_a_line_may_be_as_long_as_the_limit_and_no_longer(line_end):
    def sheet(length):
        return line_end.join([HEADER, ROWS[0], "," * length, ROWS[1]])

    assert orders(sheet(LONGEST_LINE), limits=LOCAL_LIMITS) == ORDERS
    assert "A line has more than" in refused(sheet(LONGEST_LINE + 1)).message
