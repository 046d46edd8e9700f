"""Marks that people make in any table: struck text, ditto marks and merged cells."""

from __future__ import annotations

import re
from dataclasses import replace

from app.files.draft import Draft
from app.files.sheets.grid import Cell, Row, as_text, key_in
from app.files.sheets.languages import keys
from app.files.sheets.records import Item
from app.files.sheets.table import Table
from app.schemas.errors import printable

_DITTO = re.compile("[- ]*([\"\u201c\u201d\u201e\u2033\u3003^\u2191]{1,2}|''|,,|\u2019\u2019)[- ]*")
_KEY_FIELDS = ("id", "customer", "volume", "start", "capacity", "reach", "minutes", "km")
"""A row is struck out if all that it has of these is."""
_BY_RULE = "has a rule that strikes cells through. What it strikes cannot be seen, and is read."


def is_ditto(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > 20:
        return False
    is_a_code = len(cell) < 3 and not cell.islower()  # A plant may be called DO.
    return bool(_DITTO.fullmatch(cell)) or (key_in(cell) in keys("words.ditto") and not is_a_code)


def with_marks_read(table: Table, draft: Draft) -> Table:
    """Each ditto mark has its value, and an order in a merged block is one row."""
    if table.sheet.strikes_by_rule:
        draft.warn(f"Sheet {printable(table.sheet.name)} {_BY_RULE}")
    rows: list[Row] = []
    dittos = {cell for row in table.rows for cell in row.cells if type(cell) is str}
    dittos = set(filter(is_ditto, dittos))
    for row in table.rows:
        if dittos and rows:
            row = _with_dittos(table, row, rows[-1], dittos, draft)
        if row.marks.merged and rows and _continues(table, row):
            rows[-1] = _joined(table, rows[-1], row)
            table.read_as[row.number] = "continued"
            continue
        if row.marks.struck or row.marks.corrected:
            row = _without_struck(table, row, draft)
        rows.append(row)
    return replace(table, rows=rows)


def ask_of_marks(table: Table, item: Item) -> None:
    """Where a mark can be read in two ways."""
    row = item.row
    for at in sorted(row.marks.struck & {*_key_columns(table)}):
        cause = (
            "is struck through, and the rest of its row is not. It could be withdrawn, or stand."
        )
        item.ask(table, at, f"{cause} Strike out the whole row, or correct this.")
    for at in row.marks.merged.intersection(table.columns_of("volume")):
        shared = "is merged over several rows. It could be the volume of each, or of all together."
        item.ask(table, at, shared)
    for at, match in table.columns.items():
        if match.column.holds != "label" and is_ditto(row.at(at)):
            item.ask(table, at, "is a ditto mark with no row above it.")


def _key_columns(table: Table) -> list[int]:
    if table.kind == "traffic":
        return list(table.columns)
    is_a_place = table.kind != "orders"
    return table.columns_of(
        *(field for field in _KEY_FIELDS if not (field == "start" and is_a_place))
    )


def _with_dittos(table: Table, row: Row, above: Row, dittos: set[str], draft: Draft) -> Row:
    # "Do" is also a Thursday, and an id is never the same as the one above.
    own = (at for at in table.columns if row.at(at) in dittos)
    marked = [at for at in own if not _is_a_word_there(table, at, as_text(row.at(at)))]
    for at in marked:
        draft.warn(f"{table.head(at)}: A ditto mark is read as the cell above it.")
    return row.with_cells({at: above.at(at) for at in marked}) if marked else row


def _is_a_word_there(table: Table, at: int, text: str) -> bool:
    column = table.columns[at].column
    return text[0].isalpha() and (
        column.field == "id" or (column.holds == "date" and len(text) < 4)
    )


def _continues(table: Table, row: Row) -> bool:
    """Whether all that it has of its own is text, such as a second line of notes."""
    sizes = table.columns_of("volume", "capacity")
    own = (at for at in table.columns if row.at(at) is not None and at not in row.marks.merged)
    names = table.columns_of("id") or sizes
    is_text = all(table.columns[at].column.holds == "label" for at in own)
    return is_text and not row.marks.merged.isdisjoint([*names, *sizes])


def _joined(table: Table, first: Row, row: Row) -> Row:
    own = (at for at, cell in enumerate(row.cells) if cell is not None)
    kept = [at for at in own if at not in row.marks.merged | row.marks.struck]
    lines = {at: [as_text(each.at(at)) for each in (first, row)] for at in kept}
    return first.with_cells({at: "\n".join(filter(None, lines[at])) for at in kept})


def _without_struck(table: Table, row: Row, draft: Draft) -> Row:
    struck = row.marks.struck
    keyed = {at for at in _key_columns(table) if row.at(at) is not None}
    # An order's number is often left standing, or is shared with the row that replaces it.
    rest = keyed - {*table.columns_of("id")} if table.kind == "orders" else keyed
    if rest and rest <= struck:
        table.read_as[row.number] = "struck"
        return row._replace(marks=row.marks._replace(struck=frozenset()))
    if table.kind == "travel":  # A matrix has many drives in a row, and can do without one.
        keyed = set()
    for at in sorted(table.columns.keys() & (struck - keyed | row.marks.corrected.keys())):
        gone = printable(row.marks.corrected.get(at) or as_text(row.at(at)))
        draft.doubt(table.place(row, at), f'"{gone}" is struck through, and is not read.')
    row = row._replace(marks=row.marks._replace(struck=struck & keyed))
    return row.with_cells(dict.fromkeys(struck - keyed))


def unstruck_rows(table: Table, draft: Draft) -> list[Row]:
    struck = {number for number, read_as in table.read_as.items() if read_as == "struck"}
    for number in sorted(struck):
        draft.doubt(table.place(Row(number, [])), "This row is struck out, and is not read.")
    return [row for row in table.rows if row.number not in struck] if struck else table.rows
