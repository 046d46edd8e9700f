"""Every format of workbook gives its values and its marks."""

from datetime import date, time

import pytest
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from tests.app.files.sample_files import imported, orders, planned, refused, workbook
from tests.app.files.saving import WORKBOOKS, Corrected, Merged, Struck, as_xls, ods_of

HEADER = ["Order", "Customer", "Qty", "Time", "Notes"]


@pytest.mark.parametrize("save", WORKBOOKS.values(), ids=WORKBOOKS)
def test_each_format_gives_its_dates_strikes_and_merges(save):
    rows = [
        [*HEADER, "Date"],
        ["007", "Café & Co", Corrected("6", "12"), time(7, 30), None, date(2026, 3, 2)],
        [*map(Struck, (102, "Birch", 7.5, time(9))), "rang off"],
        [*map(Merged, (103, "Cedar", 24, time(13, 30))), "gate 2", Merged(date(2026, 3, 3))],
        [None, None, None, None, "ring first"],
    ]
    answer = imported(save({"Notes": [["Ring Sam"]], "Sheet1": rows}))
    assert answer.problem["orders"] == [
        {"id": "007", "customer": "Café & Co", "volume": 12, "start": "07:30"},
        {"id": "102", "customer": "Birch", "volume": 7.5, "start": "09:00", "status": "cancelled"},
        {"id": "103", "customer": "Cedar", "volume": 24, "start": "2026-03-03T13:30"}
        | {"notes": "gate 2\nring first"},
    ]
    assert '"6" is struck through' in "".join(answer.warnings)


def cell(text, more=""):
    return f"<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>"


def ods_row(*cells, more=""):
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def ods_table(*rows):
    header = ods_row(*map(cell, ("id", "Qty", "Travel", "Time")))
    return ods_of(f'<table:table table:name="Orders">{header}{"".join(rows)}</table:table>')


def test_an_ods_file_repeats_cells_and_rows_and_hides_its_comments():
    empty = '<table:table-cell table:number-columns-repeated="16000"/>'
    comment = "<office:annotation><text:p>9</text:p></office:annotation>"
    name = f'<table:table-cell>{comment}<text:p>A<text:s text:c="2"/>1</text:p></table:table-cell>'
    answer = imported(
        ods_table(
            ods_row(empty, more='table:number-rows-repeated="5"'),
            ods_row(name, cell(8, 'table:number-columns-repeated="2"'), cell("09:00"), empty),
            ods_row(empty, more='table:number-rows-repeated="1048000"'),
        )
    )
    assert answer.problem["orders"] == [
        {"id": "A  1", "volume": 8, "travel_minutes": 8, "start": "09:00"}
    ]
    assert [row.row for row in answer.reading.tables[0].rows] == [1, 7]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (ods_row(cell(8, 'table:number-columns-repeated="999999999"')), "more than 3,000,000"),
        (ods_row(cell("A"), cell(8), more='table:number-rows-repeated="999999999"'), "the limit"),
        (ods_row(cell('<text:s text:c="999999999"/>')), "more than 32,767 characters"),
        ("<table:table-row>", "damaged"),
    ],
)
def test_a_small_ods_file_cannot_be_made_endless(row, cause):
    assert cause in refused(ods_table(row)).message


def test_a_damaged_xls_file_and_a_web_page_are_told_apart():
    assert "damaged or has a password" in refused(as_xls({"Orders": [HEADER]})[:600]).message
    assert "web page or XML" in refused("<html><table><tr><td>Qty", name="day.xls").message


def test_a_rule_that_strikes_cells_is_warned_of():
    def with_rule(sheet):
        rule = FormulaRule(formula=["$F2"], font=Font(strike=True))
        sheet.conditional_formatting.add("A2:E9", rule)

    answer = imported(workbook(with_rule, Orders=[HEADER, ["A", "Maes", 8, "08:00"]]))
    assert planned(answer) == {"A": (8, "08:00")}
    assert "has a rule that strikes cells through" in answer.warnings[0]


def test_a_rate_that_is_shown_as_money_is_no_pour_rate():
    def in_euros(sheet):
        sheet["D2"].number_format = '#,##0.00 "€"'

    book = workbook(in_euros, Orders=[["id", "Qty", "Time", "Rate"], ["A", 8, "08:00", 45]])
    assert "volume_per_hour" not in orders(book)[0]
