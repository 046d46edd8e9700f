"""Columns with an everyday header, which an office may use for something that is not ours.

"After" can head a time, "Pump" a yes or no, and "Rate" a price. Such a column is read if something
shows that it means our field, and a bad cell in it is then an error as usual. Otherwise it is
reported and left out. A column that the user has chosen is not doubted.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date

from app.files.sheets.cells import date_format, is_blank, read_point
from app.files.sheets.columns import STATUS_FLAGS
from app.files.sheets.context import Context
from app.files.sheets.dates import read_date
from app.files.sheets.grid import Cell, Row, as_text, key_in
from app.files.sheets.languages import FIRST, keys
from app.files.sheets.prices import price_doubt
from app.files.sheets.statuses import as_flag, is_in_service, may_not_be_firm, status_of
from app.files.sheets.table import Table
from app.parsing.documents import items_of
from app.schemas.errors import printable

_FIGURE = re.compile(r"[-+]?[0-9][0-9.,' ]*")
_SPAN = re.compile(r"[0-9].*(-|\u2013| \w+ ).*[0-9]")
_TRUCK_COST = (
    "is read as the cost of using the truck at all, in place of the truck weight. "
    "If it is a rate or a price, rename it."
)


def without_foreign_columns(table: Table, context: Context) -> Table:
    columns = dict(table.columns)
    doubt: str | None
    for at, match in table.columns.items():
        if match.column.field == "order_date":
            doubt = _order_date(table, at, context)
        elif match.chosen:
            continue
        else:
            filled = [row for row in table.rows if not is_blank(row.at(at), match.column)]
            doubt = _doubt(table, at, filled, context) if filled else None
            if filled and doubt is None and match.column.field == "cost":
                context.draft.doubt(table.head(at), f"This column {_TRUCK_COST}")
        if doubt is not None:
            del columns[at]
            if doubt:
                table.unread[at] = f"This column is not read, since {doubt}."
    return replace(table, columns=columns)


def _doubt(table: Table, at: int, filled: list[Row], context: Context) -> str | None:
    """Why the column seems to mean something else, if it does. Empty if its header does too."""
    match = table.columns[at]
    field, cells = match.column.field, list(dict.fromkeys(row.at(at) for row in filled))

    def unless_any(is_ours: Callable[[Cell], object], doubt: str) -> str | None:
        return None if any(map(is_ours, cells)) else doubt

    match field:
        case "pump" | "pump_reach" if field == "pump" or match.loose:
            return None if items_of(context.known, "pumps") else "the day has no pumps"
        case "promised":  # In many offices' sheets it heads a time.
            return None if all(as_flag(cell) is not None for cell in cells) else ""
        case "metadata":
            return unless_any(lambda cell: as_text(cell).startswith("{"), "it holds no JSON object")
        case "location":
            return unless_any(is_point, "it holds no coordinates")
        case "cost" if match.unit:
            return f"a truck's cost is for the day, and this is in {printable(match.unit)}"
        case "cost":
            return unless_any(lambda c: _FIGURE.fullmatch(as_text(c)), "it holds no plain number")
        case "shift":
            return unless_any(lambda c: _SPAN.search(as_text(c)[:100]), "it holds no span of time")
        case "service" if len(filled) == len(table.rows):  # A word on a few rows singles them out.
            return unless_any(lambda c: is_in_service(c) is not None, "it holds no state we know")
        case "plants" if match.loose and context.places.ids and match.language != FIRST:
            return unless_any(lambda c: context.places.find(as_text(c)), "it names no plant")
        case "volume" | "volume_per_hour" if table.kind == "orders":
            return price_doubt(table, at, context.draft)
        case "date" if table.kind == "orders":
            return _past_dates(table, at, context)
        case "status" | "after":
            return _status_or_after(table, field, filled, cells)
    if field in (*STATUS_FLAGS, "confirmed", "in_service"):
        return unless_any(
            lambda cell: as_flag(cell) is not None or len(key_in(cell)) == 1,
            "it holds no yes or no",
        )
    return None


def is_point(cell: Cell) -> bool:
    with suppress(ValueError):
        return bool(read_point(cell))
    return False


def _order_date(table: Table, at: int, context: Context) -> str:
    """No order is taken after its day, but some systems call the day of the pour so."""
    day, days = context.day, _days_in(table, at, context)
    is_settled = table.columns[at].chosen or table.columns_of("date")
    if day and days and min(days) > day and not is_settled:
        _ask_which_date(table, at, min(days), context)
    return "it is taken to say when the order was made, and not when it is poured"


def _past_dates(table: Table, at: int, context: Context) -> str | None:
    """Under a header that only says "Date", days that are all gone by may be those of ordering."""
    day, days = context.day, _days_in(table, at, context)
    is_bare = key_in(table.header.at(at)) in keys("words.date")
    if day and len(days) > 1 and max(days) < day and is_bare and len(table.columns_of("date")) == 1:
        _ask_which_date(table, at, min(days), context)
    return None


def _days_in(table: Table, at: int, context: Context) -> set[date]:
    days, form = set(), date_format(table, context.day)
    for cell in {row.at(at) for row in table.rows}:
        with suppress(ValueError):
            days.add(read_date(cell, form))
    return days


def _ask_which_date(table: Table, at: int, day: date, context: Context) -> None:
    cause = f"This could be the day of the pour, such as {day}, or that on which it was ordered."
    advice = "Choose date for it, or leave it out."
    context.draft.fail(table.column_path(at), f"{cause} {advice}", table.head(at))


def _status_or_after(table: Table, field: str, filled: list[Row], cells: list[Cell]) -> str | None:
    # Only these two columns can account for an order with no start.
    if not all(_cells_of(table, "start", row) for row in filled):
        return None
    if field == "after":
        ids = {_loosely(cell) for row in table.rows for cell in _cells_of(table, "id", row)}
        return None if ids.intersection(map(_loosely, cells)) else "it names no order of this sheet"
    unknown = [cell for cell in cells if status_of(cell) is None]
    if not unknown or any(map(may_not_be_firm, cells)):
        return None
    # A word among known ones, or on a few rows only, singles its orders out.
    stands_out = len(unknown) < len(cells) or len(filled) < len(table.rows)
    if stands_out and not all(key_in(cell) in keys("words.billing") for cell in unknown):
        return None
    return f'"{printable(as_text(unknown[0]))}" is no status that we know. Every order is firm'


def _cells_of(table: Table, field: str, row: Row) -> list[Cell]:
    columns = ((at, table.columns[at].column) for at in table.columns_of(field))
    return [row.at(at) for at, column in columns if not is_blank(row.at(at), column)]


def _loosely(cell: Cell) -> str:
    """An id, whatever a spreadsheet or a typist has done to it."""
    return as_text(cell).removesuffix(".0").lstrip("0").casefold()
