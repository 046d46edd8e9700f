"""The import says how it read each column, and the user may say otherwise."""

import pytest

from app.files.choices import read_choices
from app.schemas.errors import InvalidInput
from tests.app.files.sample_files import BASE, imported, orders, refused, upload, workbook

EXPORT = "ZBETON export\nVBELN;KUNNR;LFIMG;LFUHR;Rate\n17;Maes;7,5;08:00;135\n"
MAPPING = {"VBELN": "id", "kunnr": "customer", "LFIMG": "volume", "LFUHR": "start", "Rate": None}
ORDER = {"id": "17", "customer": "Maes", "volume": 7.5, "start": "08:00"}


def test_an_unknown_export_is_refused_with_its_columns_and_read_with_a_mapping():
    answer = upload(EXPORT)
    (table,) = answer.reading.tables
    assert (answer.errors[0].path, answer.errors[0].row, table.header_row) == ("orders", 2, 2)
    assert [column.header for column in table.columns] == [
        "VBELN",
        "KUNNR",
        "LFIMG",
        "LFUHR",
        "Rate",
    ]
    answer = imported(EXPORT, columns=MAPPING)
    assert (answer.problem["orders"], answer.warnings) == ([ORDER], [])
    read = [(column.field, column.chosen) for column in answer.reading.tables[0].columns]
    assert read == [(field, True) for field in MAPPING.values()]


def test_columns_may_go_by_their_letters_with_or_without_a_header():
    letters = dict(zip("ABCDE", MAPPING.values(), strict=True))
    assert orders(EXPORT, columns=letters) == [ORDER]
    assert orders(EXPORT.splitlines()[-1], columns=letters) == [ORDER]


def test_a_chosen_column_goes_before_a_known_one_and_may_have_a_unit():
    answer = imported("id,Qty,Time,Open\nA,20,08:00,10", columns={"Open": "volume (yd3)"})
    assert answer.problem["orders"][0]["volume"] == 7.646
    qty, chosen = answer.reading.tables[0].columns[1::2]
    assert (qty.field, chosen.unit) == (None, "yd3") and "not the one" in qty.reason


def test_a_key_may_name_its_sheet_and_otherwise_spares_other_kinds_of_sheet():
    book = workbook(
        Orders=[["id", "Qty", "Time", "Plant"], ["A", 8, "08:00", "old"]],
        Plants=[["Plant", "Lanes"], ["P", 2]],
        Trucks=[["id", "Drum"], ["T", 8]],
    )
    problem = imported(book, columns={"Plant": None, "Plants!B": None, "Drum": "capacity"}).problem
    assert (problem["plants"], problem["trucks"]) == ([{"id": "P"}], [{"id": "T", "capacity": 8}])
    assert "plants" not in problem["orders"][0]


@pytest.mark.parametrize(
    ("choices", "path", "cause"),
    [
        ({"columns": MAPPING | {"LFIMG": "volum"}}, "columns.LFIMG", "Did you mean volume?"),
        ({"columns": MAPPING | {"LFIMH": "mix"}}, "columns.LFIMH", "Did you mean LFIMG?"),
        ({"columns": MAPPING | {"Rate": "bays"}}, "columns.Rate", "has no field bays"),
        ({"columns": {"volume": "LFIMG"}}, "columns.volume", "Give the header first"),
        ({"sheet": "Tue"}, "sheet", "It has Monday.csv"),
    ],
)
def test_a_mistaken_choice_is_refused(choices, path, cause):
    error = refused(EXPORT, **choices)
    assert error.path == path and cause in error.message


@pytest.mark.parametrize(
    ("given", "path"),
    [
        ((b"{", None, None), "columns"),
        ((b"[]", None, None), "columns"),
        ((b'{"A": 1}', None, None), "columns.A"),
        ((b" " * 100_000 + b"{}", None, None), "columns"),
        ((None, "x" * 201, None), "sheet"),
        ((None, None, "3 March"), "date"),
    ],
)
def test_a_malformed_choice_is_refused(given, path):
    with pytest.raises(InvalidInput) as refusal:
        read_choices(*given)
    assert refusal.value.errors[0].path == path


def test_a_request_takes_no_mapping():
    assert refused('{"name": "x"}', base=BASE, columns={"A": "id"}).path == "columns"


def test_every_row_that_is_no_item_is_listed_however_long_the_sheet():
    rows = [f"A{n},8,08:00" for n in range(300)]
    sheet = "\n".join(["Acme", "id,Qty,Time", *rows, "Ring Sam", "B,8,TBD", "Total,2408,"])
    (table,) = imported(sheet).reading.tables
    assert [(row.row, row.read_as) for row in table.rows if not 2 < row.row < 203] == [
        (1, "title"),
        (2, "header"),
        (303, "note"),
        (304, "item"),
        (305, "total"),
    ]
    assert len(table.rows) + table.more_rows == 305
