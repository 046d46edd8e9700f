"""Columns with an everyday header, which an office may use for something that is not ours.

"After" can head a time, "Pump" a yes or no, and "Status" the state of an invoice. Such a column is
read if something shows that it means our field, and a bad cell in it is then an error as usual.
Otherwise it is reported and left out.
"""

from __future__ import annotations

import re
from dataclasses import replace

from app.files.sheets.cells import is_blank
from app.files.sheets.grid import Cell, Row, as_text
from app.files.sheets.headers import Match
from app.files.sheets.layout import Table, Warn
from app.files.sheets.statuses import may_not_be_firm, status_of
from app.schemas.errors import printable

_FIGURE = re.compile(r"[-+]?[0-9][0-9.,' ]*")
_TRUCK_COST = (
    "is read as the cost of using the truck at all, in place of the truck weight. "
    "If it is a rate or a price, rename it."
)


def without_foreign_columns(table: Table, has_pumps: bool, warn: Warn) -> Table:
    columns = dict(table.columns)
    for at, match in table.columns.items():
        if not match.column.everyday:
            continue
        filled = [row for row in table.rows if not is_blank(row.at(at), match.column)]
        place = table.place(table.header, at)
        if filled and (doubt := _doubt(table, at, match, filled, has_pumps)):
            warn(f"{place}: This column is not read, since {doubt}.")
            del columns[at]
        elif filled and match.column.field == "cost":
            warn(f"{place}: This column {_TRUCK_COST}")
    return replace(table, columns=columns)


def _doubt(table: Table, at: int, match: Match, filled: list[Row], has_pumps: bool) -> str | None:
    """Why the column seems to mean something else, if it does."""
    field, cells = match.column.field, list(dict.fromkeys(row.at(at) for row in filled))
    if field == "pump" or (field == "pump_reach" and match.loose):
        return None if has_pumps else "the day has no pumps"
    if field == "metadata":
        is_json = any(as_text(cell).startswith("{") for cell in cells)
        return None if is_json else "it holds no JSON object"
    if field == "cost":
        if match.unit:
            return f"a truck's cost is for the day, and this is in {printable(match.unit)}"
        has_figure = any(_FIGURE.fullmatch(as_text(cell)) for cell in cells)
        return None if has_figure else "it holds no plain number"
    # Only these two columns can account for an order with no start.
    if field not in ("status", "after") or not all(_cells_of(table, "start", r) for r in filled):
        return None
    if field == "after":
        ids = {_loosely(cell) for row in table.rows for cell in _cells_of(table, "id", row)}
        return None if ids.intersection(map(_loosely, cells)) else "it names no order of this sheet"
    unknown = [cell for cell in cells if status_of(cell) is None]
    if not unknown or any(map(may_not_be_firm, cells)):
        return None
    return f'"{printable(as_text(unknown[0]))}" is no status that we know. Every order is firm'


def _cells_of(table: Table, field: str, row: Row) -> list[Cell]:
    columns = ((at, m.column) for at, m in table.columns.items() if m.column.field == field)
    return [row.at(at) for at, column in columns if not is_blank(row.at(at), column)]


def _loosely(cell: Cell) -> str:
    """An id, whatever a spreadsheet or a typist has done to it."""
    return as_text(cell).removesuffix(".0").lstrip("0").casefold()
