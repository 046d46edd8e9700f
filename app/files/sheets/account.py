"""Tells the user how a file was read: every column and row, and how much concrete it came to."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import count

from app.files.draft import Draft
from app.files.sheets.columns import KINDS
from app.files.sheets.grid import Cell, Row, as_text, letter_of
from app.files.sheets.headers import Match, match_header
from app.files.sheets.mapping import MOST_COLUMNS
from app.files.sheets.orders import Orders
from app.files.sheets.records import Item
from app.files.sheets.table import Block, Table
from app.schemas.errors import printable
from app.schemas.imports import CellDoubt, ReadColumn, Reading, ReadRow, ReadTable
from app.schemas.resources import WITHDRAWN

SHOWN_ITEMS, SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 200, 2000, 100, 200
"""Of a table: the items that are listed though nothing is said of them, and all rows together."""
_NEVER_READ = ("order_date", "applies_to")
_FULL_ROW = 4
"""A row above the header with so many cells may be more than a title."""


def report_unread(table: Table, draft: Draft) -> None:
    """Warns of each column and row that is not read, and notes the reason in the table."""
    # Most rows end before the first column that is not read, and need no look.
    first = next(at for at in count() if at not in table.columns)
    rests = (enumerate(row.cells[first:], first) for row in table.rows if len(row.cells) > first)
    used = {at for rest in rests for at, cell in rest if cell is not None}
    named = {at for at, cell in enumerate(table.header.cells) if cell is not None}
    for at in sorted((used | named) - table.columns.keys())[:MOST_COLUMNS]:
        cause = "is not understood" if at in named else "has no header"
        match = match_header(table.kind, table.header.at(at))
        if match and any(match.column == other.column for other in table.columns.values()):
            cause = f"is not the one that gives the {match.column.field}"
        if reason := table.unread.setdefault(at, f"This column {cause}, and is not read."):
            draft.doubt(table.head(at), reason)
    for row in table.others:
        read_as, place = table.read_as[row.number], table.place(row)
        text = printable(as_text(row.filled[0]))
        if read_as in ("note", "total"):
            draft.warn(f"{place} is not read, being a note or total: {text}")
        elif read_as == "title" and len(row.filled) >= _FULL_ROW:
            draft.warn(f"{place} is not read, being above the header: {text}")


def add_figures(reading: Reading, read: Orders) -> None:
    orders, total, reading.dates = read.items, read.total, read.days

    def volume(some: list[Item]) -> float:
        return round(sum(order.amount("volume") for order in some), 3)

    withdrawn = [order for order in orders if order.record.get("status") in WITHDRAWN]
    reading.withdrawn_orders, reading.withdrawn_volume = len(withdrawn), volume(withdrawn)
    reading.orders = len(orders) - len(withdrawn)
    reading.volume = round(volume(orders) - reading.withdrawn_volume, 3)
    unit, plural = reading.volume_unit, "s" * (reading.orders != 1)
    reading.summary = f"Read {reading.orders:,} order{plural}, {reading.volume:,.10g} {unit}"
    days = {item.day or reading.date for item in orders if item.record.get("start")}
    reading.summary += f", over {len(days)} days" * (len(days) > 1)
    if withdrawn:
        more = f"{len(withdrawn):,} on hold or cancelled, {reading.withdrawn_volume:,.10g} {unit}"
        reading.summary += f", and {more}"
    reading.summary += "."
    if total:
        reading.sheet_total, reading.total_agrees = total
        verdict = "agrees" if total.agrees else "does not agree"
        reading.summary += f" The sheet's total, {total.volume:,.10g} {unit}, {verdict}."


def add_tables(reading: Reading, tables: list[Table], draft: Draft) -> None:
    reading.doubts = [
        CellDoubt(message=message, sheet=place.sheet, row=place.row, column=place.column)
        for place, message in draft.doubts
    ]
    places = [*(doubt.place for doubt in draft.doubts), *draft.places.values()]
    for table in tables:
        marked = {place.row for place in places if place.sheet == table.sheet.name}
        reading.tables += _shown(table, marked)


def _shown(table: Table, marked: set[int]) -> Iterator[ReadTable]:
    """One for each header, except that a repeated one goes on with the table before it."""
    blocks = table.blocks
    firsts = [
        b for n, b in enumerate(blocks) if not n or b.header.cells != blocks[n - 1].header.cells
    ]
    rows, items, listed = iter(table.sheet.rows), 0, 0
    row = next(rows, None)
    for block, later in zip(firsts, [*firsts[1:], None], strict=True):
        end = _upper_row(table, later) if later else None
        shown, more, used = [], 0, set[int]()
        while row and (end is None or row.number < end):
            is_plain = row.number not in table.read_as and row.number not in marked
            items += is_plain
            if listed < SHOWN_ROWS and (items <= SHOWN_ITEMS or not is_plain):
                shown.append(_row(table, row))
                used.update(at for at, text in enumerate(shown[-1].cells) if text and is_plain)
                listed += 1
            else:
                more += 1
            row = next(rows, None)
        yield ReadTable(
            sheet=table.sheet.name,
            kind=table.kind,
            header_row=block.header.number or None,
            columns=_columns(table, block, used) if table.kind != "settings" else [],
            fields=[
                column.field for column in KINDS[table.kind] if column.field not in _NEVER_READ
            ],
            rows=shown,
            more_rows=more,
        )


def _upper_row(table: Table, block: Block) -> int:
    number = block.header.number
    return number - 1 if table.read_as.get(number - 1) == "header" else number


def _row(table: Table, row: Row) -> ReadRow:
    return ReadRow(
        row=row.number,
        read_as=table.read_as.get(row.number, "item"),
        cells=[_as_typed(cell)[:SHOWN_CHARACTERS] for cell in row.cells[:SHOWN_COLUMNS]],
        struck=[letter_of(at) for at in sorted(row.marks.struck) if at < SHOWN_COLUMNS],
    )


def _as_typed(cell: Cell) -> str:
    if isinstance(cell, time | timedelta):
        return str(cell).removeprefix("0" * isinstance(cell, time)).removesuffix(":00")
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00").removesuffix(":00")
    return as_text(cell)


def _columns(table: Table, block: Block, used: set[int]) -> list[ReadColumn]:
    return [
        _column(own, as_text(block.header.at(own)), table.columns.get(at), table.unread.get(at))
        for at, own in block.own_columns.items()
        if at in table.columns or at in table.unread or own in used or block.header.at(own)
    ][:MOST_COLUMNS]


def _column(own: int, header: str, match: Match | None, reason: str | None) -> ReadColumn:
    unit = match and (match.unit or (f"{match.clock}h" if match.clock else ""))
    return ReadColumn(
        column=letter_of(own),
        header=header[:SHOWN_CHARACTERS] or None,
        field=match.column.field if match else None,
        unit=unit or None,
        chosen=match.chosen if match else reason == "",
        reason=None if match else reason or None,
    )
